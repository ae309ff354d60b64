import assert from 'node:assert/strict';
import { test } from 'node:test';
import { terminate } from './support/app.mjs';
import { assertAccessibleInBothThemes } from './support/axe.mjs';
import { SMALL, syncedWindow } from './support/desktop.mjs';
import { KEYS, until } from './support/window.mjs';

const idsIn = (window, selector) =>
  window.evaluate(
    (it) => [...document.querySelectorAll(`${it} [data-id]`)].map((line) => Number(line.dataset.id)),
    selector,
  );

async function gain(sandbox, count, followers, following) {
  const ids = await sandbox.control('change', Array(count).fill('newFollower'));
  return sandbox.control(
    'change',
    ids.map((id) => ({ counts: [id, followers, following] })),
  );
}

test('after a month away the overview tells what happened since, and after that the week', async (t) => {
  const { desktop, sandbox, window: before } = await syncedWindow(t, SMALL);
  await before.sees('Your history starts with the first sync');
  await terminate(before);
  const { mutuals, fans } = await sandbox.truth();
  await sandbox.control(
    'change',
    [fans[0], mutuals[0], fans[1]].map((id) => ({ lose: id })),
  );
  await sandbox.control('quirks', { daysAhead: 10 });
  const [known] = await gain(sandbox, 1, 4200, 10);
  await gain(sandbox, 5, 10, 10);
  await sandbox.control('quirks', { daysAhead: 31 });
  await desktop.cli(['sync']);

  const window = await desktop.open();
  await window.sees('Since you last looked', '.page-header');
  await window.sees('6 gained, 3 lost, +3 net.', '.page-header');
  assert.match(await window.text('.card'), /33\s+\+3\s+6 gained,\s+3 lost/);
  assert.deepEqual([(await idsIn(window, '.gained'))[0], (await idsIn(window, '.lost'))[0]], [known, mutuals[0]]);
  await window.sees('4,200 followers', '.gained');
  await window.sees('You follow them · Unfollowed after', '.lost');
  await window.click('Show 2 more');
  await until('all six', async () => (await idsIn(window, '.gained')).length === 6);
  await window.evaluate(() => document.querySelector('.plots').focus());
  await window.press(KEYS.end);
  await window.sees('0 gained, 3 lost', '.reading');
  await assertAccessibleInBothThemes(window, 'the overview after a month');
  await window.click('.lost .event');
  await window.sees('Unfollowed you', '.timeline');
  await window.click('Close the details');
  await window.click('Week');
  await window.sees('Since your first sync', '.page-header');
  await window.sees('6 gained, 3 lost', '.page-header');

  await window.go('not-following-back');
  await window.click('#sort');
  await window.click('Unfollowed you last');
  await until('the one who left', async () => (await window.rows())[0] === mutuals[0]);
  await window.sees('Unfollowed you today', '.row');
  await terminate(window);

  await sandbox.control('quirks', { daysAhead: 39 });
  await desktop.cli(['sync']);
  const later = await desktop.open();
  await later.sees('nobody came or left', '.page-header');
  assert.equal(await later.text('.page-header [aria-pressed=true]'), 'Week');
});

test('a day of follow spam is one line, is not in the badge, and can be filtered out of History', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, SMALL);
  const [person] = await gain(sandbox, 1, 12, 30);
  await gain(sandbox, 40, 9000, 60_000);
  await desktop.cli(['sync']);
  await window.sees('41 gained, 0 lost', '.page-header');
  assert.deepEqual(await idsIn(window, '.gained'), [person]);
  assert.match(await window.text('[data-place=history] .new'), /^1\b/);
  await window.click('40 accounts that follow thousands');
  await until('the line to open', async () => (await idsIn(window, '.gained .members')).length === 40);
  await assertAccessibleInBothThemes(window, 'the overview with its folded line open');
  await window.click('.members .event');
  await window.sees('Follows 60K accounts', '.detail');

  await window.go('history');
  await window.sees('1–41 of 41');
  await window.sees('9,000 followers', '.events');
  await window.find('.events .tag.caution');
  await window.click('#filter');
  await window.click('Without', '[aria-label="Follows thousands of accounts"]');
  await window.sees('1–1 of 1');
  assert.deepEqual(await idsIn(window, '.events'), [person]);
  await assertAccessibleInBothThemes(window, 'History with a filter');
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, syncedWindow } from './support/desktop.mjs';
import { KEYS, until } from './support/window.mjs';

const showsButtonsOf = (window, expected) =>
  until(`the buttons of ${expected}`, async () => {
    const shown = await window.evaluate(() =>
      [...document.querySelectorAll(':is(.row, .event-line) .buttons')]
        .filter((it) => getComputedStyle(it).opacity === '1')
        .map((it) => it.closest('[data-id]').dataset.id),
    );
    return String(shown) === String(expected);
  });

test('a row shows its buttons under the pointer and with the focus, and nothing moves when it does', async (t) => {
  const { window } = await syncedWindow(t, SMALL);
  await window.go('not-following-back');
  const ids = await window.rows();
  const measure = () =>
    window.evaluate(() => {
      const box = (part) => document.querySelector(`.row:nth-child(3) ${part}`).getBoundingClientRect();
      return { places: [box('.name').left, box('.buttons').left], textEnd: box('.second').right };
    });
  await showsButtonsOf(window, [ids[0]]);
  const atRest = await measure();
  await window.hover('.row:nth-child(3) .name');
  await showsButtonsOf(window, [ids[0], ids[2]]);
  const hovered = await measure();
  assert.deepEqual(hovered.places, atRest.places);
  assert.ok(hovered.textEnd < hovered.places[1] && atRest.textEnd > atRest.places[1]);

  await window.hover('.page-header h1');
  await window.press(KEYS.down);
  await window.seesFocusOn(ids[0]);
  await window.press(KEYS.down);
  await showsButtonsOf(window, [ids[1]]);
  await window.press(KEYS.tab);
  assert.match(await window.evaluate(() => document.activeElement.getAttribute('aria-label')), /^Keep /);
});

test('a line of History shows its buttons under the pointer and with the focus', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, SMALL);
  const [first, second] = (await sandbox.truth()).mutuals;
  await sandbox.control('change', [{ lose: first }, { lose: second }]);
  await desktop.cli(['sync']);
  await window.go('history');
  await window.sees('1–2 of 2');
  await showsButtonsOf(window, []);
  await window.hover(`[data-id="${second}"] .event`);
  await showsButtonsOf(window, [second]);
  await window.hover('.page-header h1');
  await window.evaluate((id) => document.querySelector(`[data-id="${id}"] .event`).focus(), first);
  await showsButtonsOf(window, [first]);
});

test('a preview marks mutuals and organizations, and for ghosts it asks what its button said', async (t) => {
  const { sandbox, window } = await syncedWindow(t, { ...SMALL, ghosts: 2, organizations: 1 });
  const truth = await sandbox.truth();
  await window.go('following');
  await window.click('.selection .link');
  await window.click('.selection .danger');
  await window.find('.editable');
  const marked = (tag) =>
    window.evaluate(
      (tag) =>
        [...document.querySelectorAll('.editable .tag')]
          .filter((it) => it.textContent === tag)
          .map((it) => Number(it.closest('li').dataset.id))
          .sort((a, b) => a - b),
      tag,
    );
  assert.deepEqual([await marked('Mutual'), await marked('Organization')], [truth.mutuals, truth.organizations]);
  await window.click('Cancel');

  await window.go('ghosts');
  assert.deepEqual([(await window.rows()).length, await window.count('ghosts')], [4, 2]);
  await window.click('Select all 2');
  await window.click('Unfollow 2…');
  await window.sees('Unfollow 2 accounts?', 'dialog');
});

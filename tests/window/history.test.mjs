import assert from 'node:assert/strict';
import { test } from 'node:test';
import { syncedWindow } from './support/desktop.mjs';
import { until } from './support/window.mjs';

const SIZE = { followers: 10, following: 10, mutual: 6, organizations: 0 };
const countOf = (window, selector) => window.evaluate((it) => document.querySelectorAll(it).length, selector);

test('the window notices a sync from the command line, and History filters by kind and by name', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, SIZE);
  await window.go('history');
  await window.sees('Nothing has changed yet');
  const { mutuals } = await sandbox.truth();
  const [first, second] = await sandbox.logins(mutuals);
  await sandbox.control('change', ['newFollower', { lose: mutuals[0] }, { lose: mutuals[1] }]);
  await desktop.cli(['sync']);
  await window.sees('1–3 of 3');
  await window.click('All changes');
  await window.click('Unfollowed you');
  await window.sees('1–2 of 2');
  await window.type('#search', first);
  await window.sees('1–1 of 1');
  assert.ok(!(await window.text('.events')).includes(second));
  await window.click('.event');
  await window.sees('Unfollowed you', '.timeline');
  await window.sees('Joined', '.detail');
  await window.click('Open on GitHub');
  assert.equal(await desktop.opened(), `${sandbox.origin}/${first}`);
});

test('History marks what is new until it has been seen, and its rows can be acted on', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, SIZE);
  const before = await sandbox.truth();
  const left = before.mutuals.slice(0, 2);
  await sandbox.control('change', ['newFollower', 'newFollower', ...left.map((id) => ({ lose: id }))]);
  const came = (await sandbox.truth()).fans.filter((id) => !before.fans.includes(id));
  const [unfollowed, kept, followed, dismissed] = await sandbox.logins([...left, ...came]);
  await desktop.cli(['sync']);
  await window.sees('4', '[data-place=history] .new');
  await window.go('history');
  await window.click(`Keep ${kept}`);
  await window.click(`Dismiss ${dismissed}`);
  await window.sees('Dismissed', `.event-line[data-id="${came[1]}"]`);
  await window.click(`Unfollow ${unfollowed}`);
  await window.click(`Follow back ${followed}`);
  await window.click('Show 2 new');
  await window.sees('You unfollowed', '.events');
  await window.sees('You followed', '.events');
  const { following } = await sandbox.truth();
  assert.deepEqual(
    [...left, ...came].map((id) => following.includes(id)),
    [false, true, true, false],
  );
  assert.equal(await countOf(window, '.event-line .buttons button'), 0);
  assert.equal(await countOf(window, '.new-mark'), 4);

  await window.go('kept');
  await window.seesRows([left[1]]);
  await until('the count to go', async () => (await countOf(window, '[data-place=history] .new')) === 0);
  await window.go('history');
  await window.sees('1–6 of 6');
  assert.equal(await countOf(window, '.new-mark'), 0);
});

test('a bulk action of your own is one line that opens', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, SIZE);
  const logins = await sandbox.logins((await sandbox.truth())['not-following-back']);
  await desktop.cli(['unfollow', '--list', 'not-following-back', '--yes']);
  await window.go('history');
  await window.click('You unfollowed 4 accounts');
  await window.sees('1–1 of 1');
  for (const login of logins) await window.sees(login, '.members');
  await window.click('You unfollowed 4 accounts');
  await until('it to close', async () => (await countOf(window, '.members')) === 0);
});

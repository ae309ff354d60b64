import assert from 'node:assert/strict';
import { test } from 'node:test';
import { syncedWindow } from './support/desktop.mjs';
import { KEYS, until } from './support/window.mjs';

const LIST = 'not-following-back';
const SIZE = { followers: 8, following: 8, mutual: 2, organizations: 0 };
const sorted = (ids) => ids.toSorted((a, b) => a - b);

/** Opens a list, and goes to its first row by the keyboard. */
async function onFirstRow(t, list) {
  const scene = await syncedWindow(t, SIZE);
  await scene.window.go(list);
  const ids = await scene.window.rows();
  await scene.window.press(KEYS.down);
  await scene.window.seesFocusOn(ids[0]);
  return { ...scene, ids, logins: await scene.sandbox.logins(ids) };
}

test('a list is cleared by keyboard alone, and the detail pane follows', async (t) => {
  const { sandbox, window, ids, logins } = await onFirstRow(t, LIST);
  await window.press('k');
  await window.seesFocusOn(ids[1]);
  await window.sees(logins[1], '.detail');
  // These come faster than GitHub is written to.
  await window.pressInTurn('uukuk');
  await window.sees('Nobody here is left to decide about');
  const kept = sorted([ids[0], ids[3], ids[5]]);
  await until('the unfollows', async () => (await sandbox.truth())[LIST].length === 3);
  assert.deepEqual((await sandbox.truth())[LIST], kept);
  await window.seesCount('kept', 3);
  await window.press(KEYS.control, 'z');
  await window.seesFocusOn(ids[5]);
  assert.deepEqual(await window.readList('kept'), sorted([ids[0], ids[3]]));
});

test('fans are followed back or dismissed down to none, and a dismissed one can be restored', async (t) => {
  const { sandbox, window, ids, logins } = await onFirstRow(t, 'fans');
  await window.pressInTurn('dfdddd');
  await window.click('Hide 6 dimmed');
  await window.sees('You’re all caught up');
  await until('the follow', async () => (await sandbox.truth()).mutuals.includes(ids[1]));
  assert.deepEqual(await window.readList('dismissed'), sorted(ids.toSpliced(1, 1)));
  await window.click(`Restore ${logins[2]}`);
  await window.seesCount('fans', 1);

  await window.go('followers');
  await window.click('Select all 8');
  await window.click('.selection .buttons button');
  await window.sees('Follow 1 account?');
});

test('Ctrl-Z takes decisions back one by one, and a waiting unfollow never reaches GitHub', async (t) => {
  const { sandbox, window, ids, logins } = await onFirstRow(t, LIST);
  const before = await sandbox.truth();
  await window.pressInTurn('ku');
  await window.sees(`Unfollowed ${logins[1]}.`);
  await sandbox.control('log');
  await sandbox.control('faults', [{ on: 'Lookup', kind: 'hang' }]);
  await window.press('u');
  await window.seesRows(ids.slice(3));
  await until('the lookup', async () => (await sandbox.control('log')).some(({ line }) => line.endsWith('Lookup')));

  await window.press(KEYS.control, 'z');
  await window.sees(`Nothing was changed for ${logins[2]}`);
  await window.seesFocusOn(ids[2]);
  assert.ok((await sandbox.control('log')).every(({ wrote }) => wrote === null));
  await window.press(KEYS.control, 'z');
  await window.sees(`Followed ${logins[1]}.`);
  await window.press(KEYS.control, 'z');
  await window.seesFocusOn(ids[0]);
  await window.seesCount('kept', 0);
  assert.deepEqual(await sandbox.truth(), before);
  await window.press(KEYS.control, 'z');
  await window.sees('There is no decision to take back');
});

test('decisions that wait share one line, and after a crash wait until the user agrees', async (t) => {
  const { desktop, sandbox, window } = await onFirstRow(t, LIST);
  await sandbox.control('faults', [{ on: 'Lookup', kind: 'hang', times: 1000 }]);
  await window.pressInTurn('uuuu');
  await window.sees('4 decisions to write to GitHub', '.work');
  window.kill();

  await sandbox.control('faults', []);
  const again = await desktop.open();
  await again.sees('4 decisions not finished', '.work');
  await again.click('Resume…');
  assert.equal((await sandbox.truth())[LIST].length, 6);
  await again.click('Carry out 4');
  await until('the unfollows', async () => (await sandbox.truth())[LIST].length === 2);
});

test('in a small window the keys work from the detail pane, which follows', async (t) => {
  const { window, ids, logins } = await onFirstRow(t, LIST);
  await window.resize(800, 560);
  await until('the pane to fold away', () => window.evaluate(() => !document.querySelector('.detail')));
  await window.press(KEYS.enter);
  await window.find('.detail .close:focus');
  await window.pressInTurn('kk');
  await window.sees(logins[2], '.detail');
  await window.press(KEYS.escape);
  await window.seesFocusOn(ids[2]);
  await window.seesRows(ids.slice(2));
});

test('a held key decides once, and a letter typed into the search decides nothing', async (t) => {
  const { window, ids } = await onFirstRow(t, LIST);
  await window.evaluate(() => {
    window.presses = 0;
    addEventListener('keydown', () => window.presses++);
  });
  await window.hold('k', () => until('the key to repeat', () => window.evaluate(() => window.presses > 5)));
  await window.seesRows(ids.slice(1));
  await window.type('#search', 'kukud');
  await window.sees('Nothing matches');
  await window.click('Show the whole list');
  await window.seesRows(ids.slice(1));
  await window.seesCount('kept', 1);
});

test('filters combine, show as chips that can be removed, and a preview marks signals', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, SIZE);
  const { fans, [LIST]: old } = await sandbox.truth();
  const [newcomer] = fans;
  await sandbox.control('change', [{ lose: newcomer }, { follow: newcomer }]);
  for (const change of ['gain', 'lose', 'gain', 'lose']) {
    await sandbox.control('change', [{ [change]: old[0] }]);
    await desktop.cli(['sync', '--full']);
  }
  await window.go(LIST);
  await window.seesCount(LIST, 7);
  const shows = (ids) => until('the rows', async () => String(sorted(await window.rows())) === String(sorted(ids)));
  const filter = async (group, label) => {
    await window.click('#filter');
    await window.click(label, `.menu [aria-label="${group}"]`);
  };
  await filter('Followed and unfollowed repeatedly', 'Without');
  await shows([...old.slice(1), newcomer]);
  await filter('Followed', 'Over a week ago');
  await shows(old.slice(1));
  await window.type('#search', (await sandbox.logins([old[1]]))[0]);
  await shows([old[1]]);
  await window.click('.chip');
  await window.click('Remove the filter Without: Repeats');
  await shows(old);

  await filter('Followed and unfollowed repeatedly', 'Only');
  await shows([old[0]]);
  await window.click('Select all 1');
  await window.click('Unfollow 1…');
  await window.sees('Repeats', 'dialog ul');
  await window.click('Cancel');
  await window.click('Clear all');
  await shows([...old, newcomer]);
});

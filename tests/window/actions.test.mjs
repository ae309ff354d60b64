import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { syncedWindow } from './support/desktop.mjs';
import { chooseFile } from './support/file-dialog.mjs';
import { KEYS, until } from './support/window.mjs';

const SIZE = { followers: 30, following: 42, mutual: 12, organizations: 0 };
const LIST = 'not-following-back';

async function onList(t) {
  const scene = await syncedWindow(t, SIZE);
  await scene.window.go(LIST);
  const ids = await scene.window.rows();
  return { ...scene, ids, logins: await scene.sandbox.logins(ids) };
}

test('an unfollow shows before GitHub has answered, and can be undone', async (t) => {
  const { sandbox, window, ids, logins } = await onList(t);
  await sandbox.control('faults', [{ on: 'Lookup', kind: { slowDown: 8 } }]);
  await window.click(`Unfollow ${logins[0]}`);
  await window.sees('GitHub asked for a pause. Carrying on in 0:0');
  await window.seesRows(ids.slice(1));
  await window.seesCount(LIST, 29);
  await window.seesFocusOn(ids[0]);

  await window.sees(`Unfollowed ${logins[0]}.`);
  assert.equal((await sandbox.truth())[LIST].length, 29);
  await window.click('Undo');
  await window.sees(`Followed ${logins[0]}.`);
  assert.equal((await sandbox.truth())[LIST].length, 30);
});

test('a bulk unfollow is previewed, paused, cancelled and undone after a restart', async (t) => {
  const { desktop, sandbox, window, logins } = await onList(t);
  const before = await sandbox.truth();
  await window.click(`Keep ${logins[0]}`);
  await window.sees(`Kept ${logins[0]}.`);
  await window.go('following');
  await window.click('Select all 42');
  await window.click('Unfollow 42…');
  await window.sees('Unfollow 41 accounts?');
  assert.equal(await window.evaluate(() => document.activeElement.textContent), 'Cancel');
  await window.click('Skipped 1');
  await window.sees('on your keep list', 'dialog');
  assert.deepEqual(await sandbox.truth(), before);

  await window.click('Unfollow 41');
  await until('two unfollows', async () => (await window.count('following')) <= 40);
  await window.click('Pause');
  await window.sees('Paused');
  await window.click('Resume');
  await window.find('Pause');
  await window.click('Cancel unfollowing');
  await window.sees('not attempted');
  const gone = 42 - (await sandbox.truth()).following.length;
  await window.sees(`Unfollowed ${gone} accounts · 1 skipped · ${41 - gone} not attempted`);

  window.kill();
  const again = await desktop.open();
  await again.go('history');
  await again.click('Your actions');
  await again.click('Undo…');
  await again.click(`Follow ${gone}`);
  await again.sees(`Followed ${gone} accounts`, '.work');
  assert.deepEqual(await sandbox.truth(), before);
});

test('a batch that a crash interrupted waits until the user agrees', async (t) => {
  const { desktop, sandbox, window, ids } = await onList(t);
  await window.click(`[data-id="${ids[0]}"] input`);
  await window.shiftClick(`[data-id="${ids[3]}"] input`);
  await window.click('Unfollow 4…');
  await sandbox.control('faults', [{ on: 'UnfollowUser', kind: 'hang', skip: 1 }]);
  await window.click('Unfollow 4');
  await until('the write that hangs', async () => (await sandbox.control('log')).some(({ status }) => status === 500));
  window.kill();

  const again = await desktop.open();
  await again.sees('Interrupted');
  assert.equal((await sandbox.truth())[LIST].length, 29);
  await again.click('Resume…');
  await again.click('Unfollow 3');
  await again.sees('Unfollowed 4 accounts');
  assert.equal((await sandbox.truth())[LIST].length, 26);
});

test('a keep list is previewed and comes in by paste and by file, and a filtered list goes out by the save dialog', async (t) => {
  const { desktop, window, ids, logins } = await onList(t);
  await window.go('kept');
  await window.click('Import…');
  await window.type('#pasted', `${logins[0]}${KEYS.enter}no-such-user${KEYS.enter}what?!`);
  await window.click('Continue');
  await window.sees('Keep 1 account?');
  await window.sees(logins[0], 'dialog ul');
  await window.sees('Skipped line 3', 'dialog');
  await window.click('Not found 1');
  await window.sees('no-such-user', 'dialog ul');
  await window.click('Cancel');
  assert.equal((await window.invoke('status')).network.counts.kept, 0);

  await window.click('Import…');
  await window.type('#pasted', logins[0]);
  await window.click('Continue');
  await window.click('Keep 1');
  await window.seesRows([ids[0]]);

  fs.writeFileSync(`${desktop.home}/keep.csv`, `\ufeffName;Login\r\nx;${logins[1]}\r\n`, 'utf16le');
  await window.click('Import…');
  await window.click('Choose a file…');
  await chooseFile(window, 'Import a keep list', `${desktop.home}/keep.csv`);
  await window.click('Keep 1');
  await window.click('Show 1 new');
  await until('both rows', async () => (await window.rows()).length === 2);

  await window.type('#search', logins[1]);
  await until('one row', async () => (await window.rows()).length === 1);
  await window.click('Export');
  await window.click('As CSV…');
  await chooseFile(window, 'Export', `${desktop.home}/out.csv`);
  await window.sees('Saved to');
  assert.match(
    fs.readFileSync(`${desktop.home}/out.csv`, 'utf8'),
    new RegExp(`^\ufeffid,login,.*\n${ids[1]},${logins[1]},.*\n$`),
  );
});

test('an unfollow that cannot be undone asks first, by click or by key, and a preview marks it', async (t) => {
  const { sandbox, window } = await syncedWindow(t, { followers: 2, following: 3, mutual: 0, private: 1 });
  const before = (await sandbox.truth())[LIST];
  const hidden = (await sandbox.control('accounts', before)).find((account) => account.private);
  await window.go(LIST);
  await window.click('Select all 4');
  await window.click('.selection .danger');
  await window.sees(`${hidden.login}\nCannot be undone`, 'dialog ul');
  await window.click('Cancel');

  await window.click(`Unfollow ${hidden.login}`);
  await window.sees('Still followed', `[data-id="${hidden.id}"]`);
  await window.click('Review…');
  await window.sees(`Unfollow ${hidden.login}?`, 'dialog');
  await window.sees('cannot be undone', 'dialog');
  await window.click('Cancel');
  await window.click(`[data-id="${hidden.id}"] .second`);
  await window.press('u');
  await window.sees(`Unfollow ${hidden.login}?`, 'dialog');
  assert.deepEqual((await sandbox.truth())[LIST], before);
  await window.click('Unfollow');
  await window.sees(`Unfollowed ${hidden.login}.`);
  assert.ok(!(await sandbox.truth())[LIST].includes(hidden.id));
});

test('with GraphQL refused, it says what is missing, unfollows all the same, and the check names the API', async (t) => {
  const { sandbox, window } = await syncedWindow(t, SIZE);
  await sandbox.control('quirks', { graphqlRefused: true });
  await window.go('settings');
  await window.click('Run a full sync');
  await window.sees('GraphQL', '.banner');
  await window.click('Dismiss', '.banner');
  await window.sees('GitHub refuses this token its GraphQL API', '.settings');
  await window.click('Run a check');
  await window.sees('REST', '.findings .tag');
  await window.click('Close');
  await window.go('ghosts');
  await window.sees('Ghosts can’t be found');
  await window.go(LIST);
  const [login] = await sandbox.logins(await window.rows());
  await window.click(`Unfollow ${login}`);
  await window.sees(`Unfollowed ${login}.`);
  assert.equal((await sandbox.truth())[LIST].length, 29);
});

// Backing up, moving, recovering and leaving, in the real window.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertAccessibleInBothThemes } from './support/axe.mjs';
import { Desktop, SMALL, syncedWindow } from './support/desktop.mjs';
import { chooseFile } from './support/file-dialog.mjs';
import { KEYS, until } from './support/window.mjs';

const NOTE = 'Runs the kite club';

async function lookAtUsername(window) {
  await window.type('[name=username]', `demo-user${KEYS.enter}`);
  await window.sees('Your lists are ready');
}

test('an account with only a username is backed up on the way out, and moves to an empty data folder', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const sandbox = await desktop.startSandbox({ ...SMALL, ghosts: 0, private: 0 });
  const { fans, 'not-following-back': oneWay } = await sandbox.truth();
  const old = await desktop.open();
  await lookAtUsername(old);
  await old.invoke('set_kept', { ids: [oneWay[0]], kept: true });
  await old.invoke('set_note', { id: fans[0], text: NOTE });
  await old.click('#account');
  await old.click('Remove this account…');
  await old.click('.choice', 'dialog');
  await old.sees('This device has the only copy of 1 keep and 1 note.', 'dialog');
  await assertAccessibleInBothThemes(old, 'what removing the data would lose');
  const file = `${desktop.home}/backup.json`;
  await old.click('Back up first…');
  await chooseFile(old, 'Back up', file);
  await old.sees(`Saved a backup to ${file}`, 'dialog');
  await old.click('.destructive');
  await old.find('[name=username]');
  old.kill();
  fs.rmSync(desktop.dataDir, { recursive: true, maxRetries: 5 });
  await sandbox.control('change', [{ lose: fans[0] }]);

  const window = await desktop.open();
  await lookAtUsername(window);
  await window.click('Restore a backup…');
  await window.click('Choose a file…');
  await chooseFile(window, 'Restore a backup', file);
  await window.sees('Adds 1 keep and 1 note.', 'dialog');
  assert.equal(await window.count('kept'), 0);
  await assertAccessibleInBothThemes(window, 'what a restore would add');
  await window.click('Restore', 'dialog');
  await window.sees('Added 1 keep and 1 note.', 'dialog');
  await window.click('Close');
  assert.deepEqual(await window.readList('kept'), [oneWay[0]]);
  await window.go('noted');
  await window.sees(NOTE, `.row[data-id="${fans[0]}"]`);
  await window.go('history');
  await window.sees('unfollowed you');
  assert.doesNotMatch(await window.text('.notices'), /Moving from another device/);
});

test('damage that the command line met first is told in the window, and Settings opens and copies', async (t) => {
  const { desktop, window: first } = await syncedWindow(t, SMALL);
  first.kill();
  const [account] = fs.readdirSync(`${desktop.dataDir}/accounts`);
  fs.truncateSync(`${desktop.dataDir}/accounts/${account}/network.db`);
  assert.equal((await desktop.cli(['status'])).code, 0);
  const window = await desktop.open();
  await window.sees('The database was damaged', '.notices');
  await window.click('Dismiss', '.notices');
  await until('the notice to go', async () => (await window.invoke('status')).notices.length === 0);

  await window.go('settings');
  await window.click('Show the data folder');
  assert.equal(await desktop.opened(), desktop.dataDir);
  await window.click('Show the logs');
  assert.equal(await desktop.opened(), `${desktop.dataDir}/logs`);
  await window.click('Run a check');
  await window.find('.findings');
  await window.click('Copy');
  await window.sees('Copied.', 'dialog');
  await window.click('Close');
  await window.go('kept');
  await window.click('Import…');
  await window.press(KEYS.control, 'v');
  const pasted = () => window.evaluate(() => document.querySelector('#pasted').value);
  await until('the findings', async () => /^Follow Sync \d.*\nYes: /.test(await pasted()));
});

import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { closeWindow, exited, followReopened, processes, shown } from './support/app.mjs';
import { startNotifications, startTray } from './support/bus.mjs';
import { Desktop, nativeWindows, run, SMALL, syncedWindow, TOKEN } from './support/desktop.mjs';
import { until } from './support/window.mjs';

const hasPage = (group) => processes(group).some(({ name }) => name.startsWith('WebKitWebProc'));

/** Signed in and never synced, with the app started as a user would start it. */
async function running(t, trayOptions, ...args) {
  const desktop = await Desktop.start(t);
  const sandbox = await desktop.startSandbox(SMALL);
  const [tray, notifications] = [await startTray(t, desktop, trayOptions), await startNotifications(t, desktop)];
  await desktop.cli(['auth', 'login', '--with-token'], TOKEN);
  const app = desktop.launch(...args);
  const settlesOn = (label) =>
    until(label, async () => /^Last synced/.test((await tray.labels())[1]) && (await tray.labels())[0] === label);
  await settlesOn('30 followers');
  return { desktop, sandbox, tray, notifications, app, settlesOn };
}

test('with the window closed, the tray syncs, notifies once, reopens and quits', async (t) => {
  const { desktop, sandbox, tray, notifications, app, settlesOn } = await running(t);
  assert.deepEqual((await tray.labels()).slice(2), ['Sync now', 'Open Follow Sync', 'Quit']);
  await until('the page', () => hasPage(app.pid));
  await closeWindow();
  await until('the page’s process to end', () => !hasPage(app.pid));

  const { fans } = await sandbox.truth();
  await sandbox.control('change', ['newFollower', 'newFollower', 'newFollower', { lose: fans[0] }]);
  await tray.click('Sync now');
  await settlesOn('32 followers');
  await until('the notification', () => notifications.shown.length);

  await desktop.cli(['settings', 'set', 'notifications', 'off']);
  await sandbox.control('change', ['newFollower']);
  await tray.click('Sync now');
  await settlesOn('33 followers');
  await tray.click('Open Follow Sync');
  await shown();
  await tray.click('Quit');
  await exited(app);
  const [left] = await sandbox.logins([fans[0]]);
  assert.deepEqual(notifications.shown, [`Follow Sync: ${left} unfollowed you, and 3 more changes`]);
});

test('a click on a notification opens the window', async (t) => {
  const { sandbox, tray, notifications } = await running(t, {}, '--hidden');
  await sandbox.control('change', ['newFollower']);
  await tray.click('Sync now');
  await until('the notification', () => notifications.shown.length);
  assert.deepEqual(await nativeWindows(), []);
  notifications.click();
  await shown();
});

test('a batch goes on with no window, and reopening shows the same place and the result', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, { ...SMALL, following: 16 }, (_, desktop) =>
    startTray(t, desktop),
  );
  const ids = (await sandbox.truth())['not-following-back'];
  const { batch } = await window.invoke('preview', {
    targets: { kind: 'picked', action: 'unfollow', ids, list: null },
  });
  await window.go('fans');
  await window.invoke('start_batch', { id: batch.id });
  await closeWindow();
  await until('the batch to end', async () => {
    const [latest] = JSON.parse((await desktop.cli(['batches', '--json'])).stdout);
    return latest.state === 'finished';
  });

  await exited(desktop.launch());
  await followReopened(window);
  await window.find('[data-list="fans"]');
  await window.sees(`Unfollowed ${ids.length} accounts`, '.work');
});

test('started at login it stays in the tray, whose icon shows syncing and trouble', async (t) => {
  const { sandbox, tray, app } = await running(t, {}, '--hidden');
  const icons = new Set([await tray.icon()]);
  await sandbox.control('faults', [{ kind: { slowDown: 3 } }, { kind: { status: 401 }, times: 1000 }]);
  await tray.click('Sync now');
  await until('three different icons', async () => icons.add(await tray.icon()).size === 3);
  assert.match((await tray.labels())[1], /cannot sync now/);
  assert.deepEqual(await nativeWindows(), []);
  assert.ok(!hasPage(app.pid));
});

test('where no tray is drawn, closing quits, and the size is remembered', async (t) => {
  const { desktop, app } = await running(t, { shown: false });
  await run('wmctrl', ['-i', '-r', (await shown()).id, '-e', '0,-1,-1,930,640']);
  await until('the new size', async () => (await shown()).width === 930);
  await closeWindow();
  await exited(app);
  desktop.launch('--hidden');
  await until('the same size', async () => (await shown()).width === 930 && (await shown()).height === 640);
});

test('a second start shows the first one’s window', async (t) => {
  const { desktop } = await running(t, {}, '--hidden');
  await exited(desktop.launch());
  await shown();
  assert.equal((await nativeWindows()).length, 1);
});

test('starting at login is off until it is turned on', async (t) => {
  const { desktop, window } = await syncedWindow(t, SMALL);
  const folder = `${desktop.home}/.config/autostart`;
  assert.ok(!fs.existsSync(folder));
  await window.go('settings');
  await window.click('Start at login');
  await window.find('[aria-label="Start at login"][aria-checked=true]');
  assert.match(fs.readFileSync(`${folder}/${fs.readdirSync(folder)[0]}`, 'utf8'), /follow-sync"? --hidden/);
  await window.click('Start at login');
  await until('the entry to go', () => !fs.readdirSync(folder).length);
});

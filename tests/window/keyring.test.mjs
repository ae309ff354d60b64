// The real keyring, when it is missing, locked or crashes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Desktop, SMALL, syncedWindow, TOKEN } from './support/desktop.mjs';
import { pasteToken, signedOut } from './support/signing-in.mjs';
import { until } from './support/window.mjs';

test('an expiring token is refreshed, by one process at a time', async (t) => {
  const desktop = await Desktop.start(t);
  const sandbox = await desktop.startSandbox(SMALL);
  desktop.env.FOLLOW_SYNC_CLIENT_ID = 'sandbox-client';
  await sandbox.control('quirks', { tokenLifetimeSeconds: 30 });
  assert.match((await desktop.cli(['auth', 'login'])).stderr, /WXYZ-2468/);
  await sandbox.control('quirks', { tokenLifetimeSeconds: 28_800 });
  await sandbox.control('log');
  const runs = await Promise.all([desktop.cli(['sync']), desktop.cli(['auth', 'status']), desktop.cli(['doctor'])]);
  assert.deepEqual(
    runs.map((run) => run.code),
    [0, 0, 0],
  );
  assert.equal((await sandbox.control('log')).filter(({ line }) => line.includes('access_token')).length, 1);
  assert.equal((await desktop.cli(['auth', 'logout'])).code, 0);
  assert.equal((await desktop.cli(['auth', 'status'])).code, 4);
});

test('with no keyring it offers to stay signed in until quit, and writes the token nowhere', async (t) => {
  const { desktop, window } = await signedOut(t, { keyring: false });
  await pasteToken(window);
  await window.click('Stay signed in until I quit');
  await window.sees('Your lists are ready');
  assert.deepEqual(desktop.filesWith(TOKEN), []);
  window.kill();
  const again = await desktop.open();
  await again.find('Sign in again');
  assert.equal(await again.count('followers'), 30);
});

test('Retry finds a keyring that was started late', async (t) => {
  const { desktop, window } = await signedOut(t, { keyring: false });
  await pasteToken(window);
  await window.sees('There is no keyring');
  await desktop.startKeyring();
  await window.click('Retry');
  await window.sees('Your lists are ready');
  assert.equal((await desktop.cli(['auth', 'status'])).code, 0);
});

test('a keyring that crashes before it answers is asked again, and the user notices nothing', async (t) => {
  const desktop = await Desktop.start(t);
  await desktop.startSandbox(SMALL);
  await desktop.signInAndSync();
  const keyring = await desktop.keyringProcess();
  const calls = desktop.spawn('dbus-monitor', ['member=OpenSession']);
  let seen = '';
  calls.stdout.on('data', (text) => {
    seen += text;
  });
  await until('the monitor', () => seen.includes('NameLost'));
  process.kill(keyring, 'SIGSTOP');
  const syncing = desktop.cli(['sync']);
  await until('the call that gets no answer', () => seen.includes('member=OpenSession'));
  process.kill(keyring, 'SIGKILL');
  const { code, stderr } = await syncing;
  assert.equal(code, 0, stderr);
  assert.notEqual(await desktop.keyringProcess(), keyring);
});

test('a locked keyring is not a sign-out, and can be retried', async (t) => {
  const { desktop, window } = await syncedWindow(t, SMALL);
  window.kill();
  await desktop.askKeyring(
    '/org/freedesktop/secrets',
    'org.freedesktop.Secret.Service.Lock',
    'array:objpath:/org/freedesktop/secrets/collection/login',
  );
  const again = await desktop.open();
  await again.sees('Your keyring is locked');
  assert.equal(await again.count('followers'), 30);
  process.kill(await desktop.keyringProcess(), 'SIGKILL');
  await desktop.startKeyring();
  await again.click('Try again');
  await until('the banner to go', async () => !(await again.text()).includes('keyring'));
});

// Signing in with a token, what becomes of that token, and several accounts.
import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import https from 'node:https';
import path from 'node:path';
import { test } from 'node:test';
import { BINARIES, Desktop, SMALL, syncedWindow, TOKEN } from './support/desktop.mjs';
import { pasteToken, signedOut } from './support/signing-in.mjs';
import { KEYS, until } from './support/window.mjs';

test('signs in, syncs, shows who does not follow back, and shows them again offline', async (t) => {
  const { desktop, sandbox, window } = await signedOut(t, { size: { following: 330 }, usualDrawing: true });
  await window.sees('A secret Gist will be made');
  await pasteToken(window);
  await window.sees('Your lists are ready');
  const truth = await sandbox.truth();
  assert.deepEqual(await window.readList('not-following-back'), truth['not-following-back']);
  for (const [list, ids] of Object.entries(truth)) {
    // The user follows half of the ghosts, and only those are counted.
    assert.equal(await window.count(list), list === 'ghosts' ? ids.length / 2 : ids.length, list);
  }
  const page = await window.evaluate(
    async () => document.documentElement.outerHTML + JSON.stringify(await window.__TAURI__.core.invoke('status')),
  );
  assert.ok(!page.includes(TOKEN));

  window.kill();
  await sandbox.stop();
  const offline = await desktop.open();
  assert.deepEqual(await offline.readList('not-following-back'), truth['not-following-back']);
  await offline.sees('You’re offline');
  await offline.find('.row [aria-disabled][title="You are offline"]');
  assert.deepEqual(desktop.filesWith(TOKEN), []);
});

test('a wrong token gets a message, and the link opens GitHub’s filled-in form', async (t) => {
  const { desktop, window } = await signedOut(t);
  await pasteToken(window, 'not-the-token');
  await window.sees('GitHub rejected the token');
  await window.click('Make a token on GitHub');
  assert.match(
    await desktop.opened(),
    /\/settings\/tokens\/new\?description=Follow\+Sync&scopes=user%3Afollow%2Cgist$/,
  );
});

test('the GitHub CLI’s token is taken on a click', async (t) => {
  const { desktop, window } = await signedOut(t);
  desktop.install('gh', 'exit 1');
  await window.click('Use the GitHub CLI');
  await window.sees('gh auth login');
  desktop.install('gh', `[ "$1 $2" = "auth token" ] && echo ${TOKEN}`);
  await window.click('Use the GitHub CLI');
  await window.sees('Your lists are ready');
});

test('the command line takes a token in UTF-16, and does not show one that is pasted', async (t) => {
  const desktop = await Desktop.start(t);
  await desktop.startSandbox(SMALL);
  const login = ['auth', 'login', '--with-token'];
  assert.equal((await desktop.cli(login, Buffer.from(`\ufeff${TOKEN}\r\n`, 'utf16le'))).code, 0);

  const line = [path.join(BINARIES, 'follow-sync-cli'), ...login].join(' ');
  const terminal = spawn('script', ['-qec', `tty; ${line}`, '/dev/null'], { env: desktop.env });
  let shown = '';
  terminal.stdout.on('data', (text) => {
    shown += text;
  });
  const device = await until('the terminal', () => shown.match(/\/dev\/\S+(?=\s)/)?.[0]);
  await until('the echo to go off', () => / -echo /.test(execSync(`stty -a -F ${device}`)));
  terminal.stdin.write(`${TOKEN}\n`);
  assert.deepEqual(await once(terminal, 'close'), [0, null]);
  assert.doesNotMatch(shown, new RegExp(TOKEN));
});

test('an untrusted certificate says how to trust it', async (t) => {
  const desktop = await Desktop.start(t);
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout /dev/stdout';
  const pem = execSync(`openssl ${request} 2>/dev/null | cat`);
  const server = https.createServer({ key: pem, cert: pem }).listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  desktop.env.FOLLOW_SYNC_HOST = `https://127.0.0.1:${server.address().port}`;
  const window = await desktop.open();
  await pasteToken(window);
  await window.sees('is not one that this computer trusts. If your workplace');
  await window.sees('SSL_CERT_FILE');
  await window.sees('A certificate that is its own authority is refused even then');
});

test('a token check that hangs can be cancelled, and another way in then works', async (t) => {
  const { desktop, sandbox, window } = await signedOut(t);
  await sandbox.control('faults', [{ on: 'Viewer', kind: 'hang' }]);
  await pasteToken(window);
  await until('the check', async () => (await sandbox.control('log')).length > 0);
  await window.click('Cancel');
  await window.click('Back');
  desktop.install('gh', `echo ${TOKEN}`);
  await window.click('Use the GitHub CLI');
  await window.sees('Your lists are ready');
});

test('a token’s expiry is forgotten once the window takes up the token that replaced it', async (t) => {
  const { desktop, sandbox, window } = await syncedWindow(t, SMALL, (sandbox) =>
    sandbox.control('quirks', { tokenExpiresAt: Date.now() + 28_800_000 }),
  );
  await window.click('Sync now');
  await window.sees('Synced', '.toasts');
  await window.sees('Your token expires on');
  await sandbox.control('quirks', {});
  assert.equal((await desktop.cli(['auth', 'login', '--with-token'], 'sandbox-other-token')).code, 0);
  await sandbox.control('faults', [{ on: 'graphql', kind: { status: 401 }, times: 3 }]);
  await window.click('Sync now');
  await until('the banner to go', async () => !/Your token expires/.test(await window.text()));
  assert.doesNotMatch(await window.text(), /rejected the token/);
});

test('a revoked token asks for sign-in and a missing scope is named, with the lists still there', async (t) => {
  const { sandbox, window } = await syncedWindow(t, SMALL);
  await sandbox.control('faults', [{ kind: { status: 401 }, times: 1000 }]);
  await window.click('Sync now');
  await window.sees('GitHub rejected the token');
  assert.equal((await window.readList('fans')).length, 18);
  await sandbox.control('faults', []);
  await sandbox.control('quirks', { scopes: 'gist' });
  await window.click('Sign in again');
  await pasteToken(window, 'sandbox-other-token');
  await window.sees('Your token lacks the user:follow scope');
});

test('signing in again clears the old error everywhere, and repeats the sync that failed', async (t) => {
  const { sandbox, window } = await syncedWindow(t, SMALL);
  await window.go('not-following-back');
  await window.click('Select all 8');
  await window.click('Unfollow 8…');
  await window.find('Unfollow 8');
  await sandbox.control('faults', [{ kind: { status: 401 }, times: 1000 }]);
  await window.click('Unfollow 8');
  await window.sees('Stopped. GitHub rejected the token', '.work');
  await window.go('settings');
  await window.click('Sync now');
  await until('the sync to fail', async () => (await window.invoke('status')).network.syncProblem);
  await window.sees('GitHub rejected the token', '.settings');
  await window.click('Sign in again');
  await sandbox.control('change', ['newFollower']);
  await sandbox.control('faults', []);
  await pasteToken(window, 'sandbox-other-token');
  await window.seesCount('followers', 31);
  await window.sees('Interrupted', '.work');
  assert.doesNotMatch(await window.text(), /rejected/);
});

test('a sync that is still running when the user signs in again is made with the new token', async (t) => {
  const { sandbox, window } = await syncedWindow(t, SMALL);
  await sandbox.control('faults', [{ on: 'Lists', kind: 'hang' }]);
  await sandbox.control('log');
  await window.click('Sync now');
  await until('the request', async () => (await sandbox.control('log')).some(({ line }) => line.endsWith('Lists')));
  await sandbox.control('change', ['newFollower']);
  await window.invoke('sign_in_with_token', { host: sandbox.origin, token: 'sandbox-other-token' });
  await window.seesCount('followers', 31);
});

test('two hosts keep their data and tokens apart, and signing out can remove the data', async (t) => {
  const { desktop, window: first } = await syncedWindow(t, SMALL);
  first.kill();
  const firstHost = desktop.env.FOLLOW_SYNC_HOST;
  const other = await desktop.startSandbox({ ...SMALL, followers: 55 });
  // With an account stored, nothing goes to the default host.
  delete desktop.env.FOLLOW_SYNC_HOST;
  const window = await desktop.open();
  await window.click('#account');
  await window.click('Add an account…');
  await window.type('.field input', other.origin);
  await window.click('.scopes input');
  await window.click('Use a token');
  await window.click('Make a token on GitHub');
  assert.equal(new URL(await desktop.opened()).searchParams.get('scopes'), 'user:follow');
  await window.type('[name=token]', `sandbox-other-token${KEYS.enter}`);
  await window.sees('Your lists are ready');
  assert.deepEqual([await window.count('followers'), await other.control('gists')], [55, []]);
  await window.click('#account');
  await window.click(`demo-user on ${firstHost}`);
  await until('the first account', async () => (await window.count('followers')) === 30);
  assert.equal((await window.invoke('status')).settings.gist, true);

  await window.click('#account');
  await window.click('Sign out…');
  await window.click('.choice input');
  await window.click('Sign out');
  await until('the account that is left', async () => (await window.count('followers')) === 55);
  await until('the data to go', () => fs.readdirSync(`${desktop.dataDir}/accounts`).length === 1);
  const search = [
    '/org/freedesktop/secrets',
    'org.freedesktop.Secret.Service.SearchItems',
    'dict:string:string:service,follow-sync',
  ];
  assert.equal((await desktop.askKeyring(...search)).match(/object path/g).length, 1);
});

test('the demo needs no account, keyring or network, and leaves no trace', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const window = await desktop.open(['--demo']);
  await window.sees('Everyone here is invented');
  assert.ok((await window.count('followers')) + (await window.count('following')) > 2900);
  assert.ok(!fs.existsSync(desktop.dataDir));
  await window.click('Leave the demo');
  await window.click('Try the demo');
  await window.sees('Followers over time');
  assert.ok(!fs.existsSync(`${desktop.dataDir}/accounts`));
});

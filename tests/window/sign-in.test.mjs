import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import https from 'node:https';
import net from 'node:net';
import path from 'node:path';
import { test } from 'node:test';
import vm from 'node:vm';
import { BINARIES, Desktop, syncedWindow, TOKEN } from './support/desktop.mjs';
import { KEYS, until } from './support/window.mjs';

const SMALL = { followers: 30, following: 20, mutual: 12, ghosts: 0, private: 0 };
const OAUTH_APP = { FOLLOW_SYNC_CLIENT_ID: 'sandbox-client', FOLLOW_SYNC_CLIENT_SECRET: 'sandbox-secret' };

async function signedOut(t, { env = {}, size = SMALL, ...options } = {}) {
  const desktop = await Desktop.start(t, options);
  const sandbox = await desktop.startSandbox(size);
  Object.assign(desktop.env, env);
  return { desktop, sandbox, window: await desktop.open() };
}

async function pasteToken(window, token = TOKEN) {
  await window.click('Use a token');
  await window.type('[name=token]', token + KEYS.enter);
}

/** The address that GitHub sends the browser back to. */
async function approve(address) {
  return (await fetch(address, { redirect: 'manual' })).headers.get('location');
}

/** What a browser does: follow GitHub's redirect, load the plugin's page, and run its script. */
async function browse(address, alter = (url) => url) {
  const href = alter(await approve(address));
  const page = await (await fetch(href)).text();
  assert.match(page, /You can close this tab/);
  // The plugin closes the script's connection without a reply.
  await vm
    .runInNewContext(page.match(/<script>(.*)<\/script>/)[1], { fetch, window: { location: { href } } })
    .catch(() => {});
}

test('signs in, syncs, shows who does not follow back, and shows them again offline', async (t) => {
  const { desktop, sandbox, window } = await signedOut(t, { size: { following: 330 } });
  await window.sees('A secret Gist will be made');
  await pasteToken(window);
  await window.sees('Your lists are ready');
  const truth = await sandbox.truth();
  assert.deepEqual(await window.readList('not-following-back'), truth['not-following-back']);
  for (const [list, ids] of Object.entries(truth)) assert.equal(await window.count(list), ids.length, list);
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

test('the OAuth round trip goes through the plugin, outlasts a stray 401, and its token survives a restart', async (t) => {
  const { desktop, sandbox, window } = await signedOut(t, { env: OAUTH_APP });
  await window.click('Sign in with GitHub');
  const address = await desktop.opened();
  assert.equal(new URL(address).searchParams.get('scope'), 'user:follow gist');
  await window.find('#address');
  assert.equal(await window.evaluate(() => document.querySelector('#address').value), address);
  await sandbox.control('faults', [{ on: 'Viewer', kind: { status: 401 }, times: 2 }]);
  await browse(address);
  await window.sees('Your lists are ready');

  window.kill();
  await sandbox.control('change', ['newFollower']);
  const again = await desktop.open();
  await again.click('Sync now');
  await again.sees('Synced: 1 new follower.');
  assert.deepEqual([...desktop.filesWith('gho_'), ...desktop.filesWith('sandbox-secret')], []);
});

test('while an idle connection holds the plugin up, pasting the browser’s address finishes the sign-in', async (t) => {
  const { desktop, window } = await signedOut(t, { env: OAUTH_APP });
  await window.click('Sign in with GitHub');
  const address = await desktop.opened();
  const back = await approve(address);
  const idle = net.connect(new URL(back).port, '127.0.0.1');
  t.after(() => idle.destroy());

  await window.type('[name=returned]', address + KEYS.enter);
  await window.sees('That is not the address that this sign-in ended on');
  await window.evaluate(() => document.querySelector('.paste-address').reset());
  await window.type('[name=returned]', back.replace('http://', '') + KEYS.enter);
  await window.sees('Your lists are ready');
});

test('a token that expires within a week gets a banner, unless the app refreshes it', async (t) => {
  const { desktop, sandbox, window } = await signedOut(t, { env: OAUTH_APP });
  await sandbox.control('quirks', { tokenExpiresAt: Date.now() + 28_800_000, tokenLifetimeSeconds: 28_800 });
  await pasteToken(window, `Bearer ${TOKEN}`);
  await window.sees('Your lists are ready');
  await window.sees('Your token expires on');
  await window.click('Sign in again');
  await window.click('Sign in with GitHub');
  await browse(await desktop.opened());
  await window.find('Sync now');
  assert.doesNotMatch(await window.text(), /Your token expires/);
  assert.deepEqual(JSON.parse((await desktop.cli(['sync', '--json'])).stdout).warnings, []);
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

test('a wrong state, a denial and a cancel each sign nobody in', async (t) => {
  const { desktop, sandbox, window } = await signedOut(t, { env: OAUTH_APP });
  await window.click('Sign in with GitHub');
  await browse(await desktop.opened(), (url) => url.replace('state=', 'state=x'));
  await window.sees('some other sign-in');

  await sandbox.control('quirks', { denySignIn: true });
  await window.click('Sign in with GitHub');
  await browse(await desktop.opened());
  await window.sees('denied on GitHub');

  await window.click('Sign in with GitHub');
  const listener = new URL(await desktop.opened()).searchParams.get('redirect_uri');
  await window.click('Cancel');
  await until('the listener to close', () =>
    fetch(listener).then(
      () => false,
      () => true,
    ),
  );
  assert.ok((await sandbox.control('log')).every(({ line }) => line.includes('/authorize')));
});

test('without an OAuth app the same button leads through a one-time set-up', async (t) => {
  const { desktop, window } = await signedOut(t);
  await window.click('Sign in with GitHub');
  await window.click('Register an OAuth app');
  assert.match(decodeURIComponent(await desktop.opened()), /callback_url\]=http:\/\/127\.0\.0\.1\/callback/);
  await window.type('[name=id]', 'sandbox-client');
  await window.type('[name=secret]', `sandbox-secret${KEYS.enter}`);
  await browse(await desktop.opened());
  await window.sees('Your lists are ready');
  assert.deepEqual(desktop.filesWith('sandbox-secret'), []);
});

test('a mistyped client ID can be changed, from the wait for the browser and from the first screen', async (t) => {
  const { desktop, window } = await signedOut(t);
  await window.click('Sign in with GitHub');
  await window.type('[name=id]', 'sandbox-clinet');
  await window.type('[name=secret]', `sandbox-secret${KEYS.enter}`);
  await desktop.opened();
  await window.click('Change your OAuth app');
  await window.find('[name=id][value=sandbox-clinet]');
  window.kill();

  const again = await desktop.open();
  await again.click('Change your OAuth app');
  await again.type('[name=id]', 'sandbox-client');
  await again.type('[name=secret]', `sandbox-secret${KEYS.enter}`);
  await browse(await desktop.opened());
  await again.sees('Your lists are ready');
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

test('an app with no secret uses the device flow, in the window', async (t) => {
  const { window } = await signedOut(t, { env: { FOLLOW_SYNC_CLIENT_ID: 'sandbox-client' } });
  await window.click('Sign in with GitHub');
  await window.sees('WXYZ-2468');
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
  await window.sees('GitHub rejected the token', '.settings');
  await window.click('Sign in again');
  await sandbox.control('change', ['newFollower']);
  await sandbox.control('faults', []);
  await pasteToken(window, 'sandbox-other-token');
  await window.seesCount('followers', 31);
  await window.sees('Interrupted', '.work');
  assert.doesNotMatch(await window.text(), /rejected/);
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

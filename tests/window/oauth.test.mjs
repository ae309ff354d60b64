// Signing in through the browser.
import assert from 'node:assert/strict';
import net from 'node:net';
import { test } from 'node:test';
import vm from 'node:vm';
import { TOKEN } from './support/desktop.mjs';
import { pasteToken, signedOut } from './support/signing-in.mjs';
import { KEYS, until } from './support/window.mjs';

const OAUTH_APP = { FOLLOW_SYNC_CLIENT_ID: 'sandbox-client', FOLLOW_SYNC_CLIENT_SECRET: 'sandbox-secret' };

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
  await window.sees('Continue in your browser');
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

test('an app with no secret uses the device flow, in the window', async (t) => {
  const { window } = await signedOut(t, { env: { FOLLOW_SYNC_CLIENT_ID: 'sandbox-client' } });
  await window.click('Sign in with GitHub');
  await window.sees('WXYZ-2468');
  await window.sees('Your lists are ready');
});

// Living with the rest of the desktop: Wayland, logging out, starting at login, the demo, other programs.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { closeWindow, exited, shown, terminate } from './support/app.mjs';
import { BINARIES, Desktop, nativeWindows, run, SMALL, TOKEN } from './support/desktop.mjs';
import { pasteToken } from './support/signing-in.mjs';
import { until } from './support/window.mjs';

const demoFolders = (desktop) => fs.readdirSync(desktop.home).filter((name) => name.startsWith('follow-sync-demo'));

test('under Wayland the window keeps its size from launch to launch', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false, usualDrawing: true });
  desktop.spawn('weston', ['--backend=headless-backend.so', '--use-pixman', '--socket=wayland-test', '--no-config']);
  await until('the compositor', () => fs.existsSync(`${desktop.home}/wayland-test`));
  Object.assign(desktop.env, { WAYLAND_DISPLAY: 'wayland-test', DISPLAY: undefined });
  const sizes = [];
  for (let launch = 0; launch < 3; launch++) {
    const window = await desktop.open();
    await window.sees('Sign in');
    sizes.push(await window.evaluate(() => [innerWidth, innerHeight]));
    await terminate(window);
    assert.ok(fs.existsSync(`${desktop.dataDir}/window.json`));
  }
  assert.deepEqual(sizes, Array(3).fill([1200, 760]));
});

test('a maximized window comes back maximized, and remembers its other size', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const maximize = async (change) =>
    run('wmctrl', ['-i', '-r', (await shown()).id, '-b', `${change},maximized_vert,maximized_horz`]);
  const isWide = (width) => until(`a width of ${width}`, async () => (await shown()).width === width);
  const app = desktop.launch();
  await maximize('add');
  await isWide(1600);
  await closeWindow();
  await exited(app);
  desktop.launch();
  await isWide(1600);
  await maximize('remove');
  await isWide(1200);
});

test('asked to quit by the system, it stops a batch in good order', async (t) => {
  const desktop = await Desktop.start(t);
  const sandbox = await desktop.startSandbox({ ...SMALL, following: 42 });
  await desktop.signInAndSync();
  const window = await desktop.open();
  await window.sees('Followers over time');
  await sandbox.control('quirks', { latencyMs: 400 });
  const ids = (await sandbox.truth())['not-following-back'];
  const { batch } = await window.invoke('preview', {
    targets: { kind: 'picked', action: 'unfollow', ids, list: null },
  });
  await window.invoke('start_batch', { id: batch.id });
  await until('a write that is not read back yet', async () => (await sandbox.truth()).following.length < 42);
  await terminate(window);
  // After a crash the last write would be in doubt, and the stored list one behind.
  const stored = JSON.parse((await desktop.cli(['list', 'following', '--json'])).stdout);
  assert.equal(stored.length, (await sandbox.truth()).following.length);
});

test('the window syncs and acts with the 1 MiB of stack that Windows gives its main thread', async (t) => {
  const desktop = await Desktop.start(t);
  const sandbox = await desktop.startSandbox(SMALL);
  desktop.install('small-stack', `ulimit -s 1024 && exec "${BINARIES}/follow-sync"`);
  const window = await desktop.open([], `${desktop.home}/bin/small-stack`);
  await pasteToken(window);
  await window.sees('Your lists are ready');
  await window.go('not-following-back');
  const [login] = await sandbox.logins(await window.rows());
  await window.click(`Unfollow ${login}`);
  await window.sees(`Unfollowed ${login}.`);
  await window.go('settings');
  await window.click('Run a check');
  await window.find('.findings');
});

test('the demo and the real app run side by side', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const titles = async () => (await nativeWindows()).map((window) => window.title).sort();
  desktop.launch();
  await shown();
  const demo = desktop.launch('--demo');
  await until('both windows', async () => (await titles()).join() === 'Follow Sync,Follow Sync (demo)');
  await exited(desktop.launch());
  assert.deepEqual(await titles(), ['Follow Sync', 'Follow Sync (demo)']);
  const hasWebViewFiles = (folder) => fs.existsSync(`${desktop.home}/${folder}/webview`);
  assert.deepEqual(demoFolders(desktop).filter(hasWebViewFiles), [], 'its processes write there after the app ends');
  demo.kill();
  await exited(demo);
  assert.deepEqual(demoFolders(desktop), []);
});

test('a demo that is asked to quit during a slow start leaves no folder behind', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const demo = desktop.launch('--demo');
  await shown();
  demo.kill();
  // Once it has begun to quit, it is held up for longer than the 5 seconds that it gives a batch.
  await sleep(500);
  demo.kill('SIGSTOP');
  await sleep(5000);
  demo.kill('SIGCONT');
  await exited(demo);
  assert.deepEqual(demoFolders(desktop), []);
});

test('a login entry with an unquoted space is repaired, and then starts the app', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const program = `${desktop.home}/My $Apps/follow-sync`;
  const entry = `${desktop.home}/.config/autostart/Follow Sync.desktop`;
  fs.cpSync(`${BINARIES}/follow-sync`, program);
  fs.mkdirSync(`${desktop.home}/.config/autostart`, { recursive: true });
  fs.writeFileSync(entry, `[Desktop Entry]\nType=Application\nName=Follow Sync\nExec=${program} --hidden\n`);
  const app = desktop.spawn(program);
  await closeWindow();
  await exited(app);
  desktop.spawn('gio', ['launch', entry]);
  await shown();
});

test('from an AppImage, the browser gets the system’s environment and not the image’s', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const mount = `${desktop.home}/.mount_follow`;
  const { PATH } = desktop.env;
  fs.cpSync(`${BINARIES}/follow-sync`, `${mount}/usr/bin/follow-sync`);
  fs.writeFileSync(`${mount}/usr/bin/xdg-open`, '#!/bin/sh\n', { mode: 0o755 });
  desktop.install('xdg-open', `echo "$PATH|$LD_LIBRARY_PATH|$GTK_PATH|$GDK_BACKEND|$LANG" >> "$HOME/opened"`);
  Object.assign(desktop.env, {
    APPIMAGE: `${desktop.home}/follow-sync.AppImage`,
    APPDIR: mount,
    PATH: `${mount}/usr/bin/:${PATH}`,
    LD_LIBRARY_PATH: `${mount}/usr/lib/:`,
    GTK_PATH: `${mount}//usr/lib/gtk-3.0:/usr/lib/gtk-3.0`,
    GDK_BACKEND: 'x11',
  });
  const window = await desktop.open([], `${mount}/usr/bin/follow-sync`);
  await window.sees('Sign in');
  await window.invoke('open_link', { link: { to: 'new-token', host: desktop.env.FOLLOW_SYNC_HOST } });
  assert.equal(await desktop.opened(), `${PATH}||/usr/lib/gtk-3.0||C.UTF-8`);
});

test('a GitHub CLI that is not on the PATH is found where Nix puts it', async (t) => {
  const desktop = await Desktop.start(t);
  await desktop.startSandbox(SMALL);
  fs.mkdirSync(`${desktop.home}/.nix-profile/bin`, { recursive: true });
  fs.writeFileSync(`${desktop.home}/.nix-profile/bin/gh`, `#!/bin/sh\necho ${TOKEN}\n`, { mode: 0o755 });
  // Only the driver stays on it, in case this machine has a GitHub CLI of its own.
  desktop.install('WebKitWebDriver', `exec ${(await run('which', ['WebKitWebDriver'])).stdout.trim()} "$@"`);
  desktop.env.PATH = `${desktop.home}/bin`;
  const window = await desktop.open();
  await window.click('Use the GitHub CLI');
  await window.sees('Your lists are ready');
});

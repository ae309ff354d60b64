// A desktop of its own for each test: a session bus, a keyring, a home folder and a sandbox, with the
// real binaries running on it.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { useDisplay } from './display.mjs';
import { until, Window } from './window.mjs';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const TOKEN = 'sandbox-token';
export const SMALL = { followers: 30, following: 20, mutual: 12, ghosts: 0, private: 0 };
export const run = promisify(execFile);

export const BINARIES = path.resolve(ROOT, process.env.CARGO_TARGET_DIR ?? 'target', process.env.PROFILE ?? 'debug');
const SECRETS = 'org.freedesktop.secrets';
// The bus starts only the services in the given folder, so a desktop without a keyring really has none.
const busConfig = (services) => `<busconfig><type>session</type><listen>unix:tmpdir=/tmp</listen>
  <servicedir>${services}</servicedir>
  <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`;

const firstLine = async (child) => (await once(createInterface(child.stdout), 'line'))[0];

export class Desktop {
  #children = [];
  home = fs.mkdtempSync(path.join(os.tmpdir(), 'follow-sync-test-'));
  dataDir = path.join(this.home, 'data');

  /** Everything is stopped and removed when the test `t` ends. */
  static async start(t, { keyring = true, usualDrawing = false } = {}) {
    await useDisplay();
    const desktop = new Desktop();
    t.after(() => desktop.stop());
    const { home, dataDir } = desktop;
    const { DISPLAY, PATH } = process.env;
    desktop.env = {
      DISPLAY,
      PATH: `${home}/bin:${PATH}`,
      HOME: home,
      TMPDIR: home,
      XDG_RUNTIME_DIR: home,
      LANG: 'C.UTF-8',
      NO_AT_BRIDGE: '1',
      FOLLOW_SYNC_DATA_DIR: dataDir,
      // Nothing listens there. Until a sandbox takes its place, no test can reach any real host.
      FOLLOW_SYNC_HOST: 'http://127.0.0.1:9',
    };
    if (!usualDrawing) desktop.#drawLess();
    // The display outlives a test, and a pointer left on a message would keep the next test's from going.
    await run('xdotool', ['mousemove', '9999', '9999']);
    desktop.install('xdg-open', `echo "$1" >> "${home}/opened"`);
    fs.mkdirSync(`${home}/services`);
    fs.writeFileSync(`${home}/bus.conf`, busConfig(`${home}/services`));
    const bus = desktop.spawn('dbus-daemon', ['--nofork', '--print-address', `--config-file=${home}/bus.conf`]);
    desktop.env.DBUS_SESSION_BUS_ADDRESS = await firstLine(bus);
    if (keyring) await desktop.startKeyring();
    return desktop;
  }

  /**
   * With no graphics card, WebKit's usual renderer runs on an emulated one, and a spinner keeps it busy.
   * This chooses the renderer that the app uses with NVIDIA's driver, and the desktop's "reduce motion".
   */
  #drawLess() {
    this.env.WEBKIT_DISABLE_DMABUF_RENDERER = '1';
    fs.mkdirSync(`${this.home}/.config/gtk-3.0`, { recursive: true });
    const settings = '[Settings]\ngtk-enable-animations=false\ngtk-cursor-blink=false\n';
    fs.writeFileSync(`${this.home}/.config/gtk-3.0/settings.ini`, settings);
  }

  spawn(program, args = [], env = {}) {
    const child = spawn(program, args, {
      env: { ...this.env, ...env },
      detached: true,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    this.#children.push(child);
    return child;
  }

  /** Puts a shell script on this desktop's PATH. */
  install(name, script) {
    fs.mkdirSync(`${this.home}/bin`, { recursive: true });
    fs.writeFileSync(`${this.home}/bin/${name}`, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }

  /**
   * From now on the bus starts an unlocked keyring whenever one is asked for and none runs, much as in a
   * real session. Starting it once is not enough: GNOME Keyring now and then aborts on a client's first call.
   */
  async startKeyring() {
    this.install('keyring', 'printf password | gnome-keyring-daemon --unlock --components=secrets --foreground');
    const service = `[D-BUS Service]\nName=${SECRETS}\nExec=${this.home}/bin/keyring\n`;
    fs.writeFileSync(`${this.home}/services/${SECRETS}.service`, service);
    const ask = [
      '/org/freedesktop/secrets/aliases/default',
      'org.freedesktop.DBus.Properties.Get',
      'string:org.freedesktop.Secret.Collection',
      'string:Locked',
    ];
    await until('the keyring', async () => (await this.askKeyring(...ask)).includes('false'));
  }

  /** The process id of the keyring that runs now. */
  async keyringProcess() {
    const call = ['/', 'org.freedesktop.DBus.GetConnectionUnixProcessID', `string:${SECRETS}`];
    return Number((await this.#ask('org.freedesktop.DBus', call)).match(/uint32 (\d+)/)[1]);
  }

  askKeyring(...call) {
    return this.#ask(SECRETS, call);
  }

  async #ask(service, call) {
    return (await run('dbus-send', ['--print-reply', `--dest=${service}`, ...call], { env: this.env })).stdout;
  }

  /** Runs SQL on the database of the one account that this desktop has. */
  sql(statement) {
    const [account] = fs.readdirSync(`${this.dataDir}/accounts`);
    return run('sqlite3', ['-cmd', '.timeout 30000', `${this.dataDir}/accounts/${account}/network.db`, statement]);
  }

  /** Starts a fake GitHub and points the app at it. */
  async startSandbox(size = {}) {
    const child = this.spawn(path.join(BINARIES, 'examples/sandbox'), [JSON.stringify(size)]);
    const origin = await firstLine(child);
    this.env.FOLLOW_SYNC_HOST = origin;
    const control = async (command, body = null) => {
      const reply = await fetch(`${origin}/_control/${command}`, { method: 'POST', body: JSON.stringify(body) });
      if (!reply.ok) throw new Error(await reply.text());
      return reply.json();
    };
    const stop = async () => {
      child.kill();
      await once(child, 'exit');
    };
    const logins = async (ids) => (await control('accounts', ids)).map((account) => account.login);
    return { origin, control, stop, logins, truth: () => control('truth') };
  }

  /** Opens the real window under WebDriver. */
  async open(args = [], binary = path.join(BINARIES, 'follow-sync')) {
    const server = net.createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address();
    await promisify(server.close.bind(server))();
    const driver = this.spawn('WebKitWebDriver', [`--port=${port}`], { TAURI_WEBVIEW_AUTOMATION: 'true' });
    const window = await Window.open(`http://127.0.0.1:${port}`, driver, binary, args);
    return window;
  }

  /** Starts the app as a user would, with no WebDriver. */
  launch(...args) {
    return this.spawn(path.join(BINARIES, 'follow-sync'), args);
  }

  async cli(args, input = '') {
    const running = run(path.join(BINARIES, 'follow-sync-cli'), args, { env: this.env, maxBuffer: 1e9 });
    // A command that reads no input may have ended already.
    running.child.stdin.on('error', () => {}).end(input);
    return running.then((result) => ({ ...result, code: 0 })).catch((failure) => failure);
  }

  /** Signs in and syncs from the command line, so that the window opens on stored lists. */
  async signInAndSync() {
    for (const result of [await this.cli(['auth', 'login', '--with-token'], TOKEN), await this.cli(['sync'])]) {
      if (result.code !== 0) throw new Error(result.stderr);
    }
  }

  /** The latest address that was sent to the browser. */
  async opened() {
    const address = await until('the browser', () =>
      fs.readFileSync(`${this.home}/opened`, 'utf8').trim().split('\n').pop(),
    );
    fs.rmSync(`${this.home}/opened`);
    return address;
  }

  /** The files under the home folder that contain `text`. */
  filesWith(text) {
    const files = fs.readdirSync(this.home, { recursive: true }).map((name) => path.join(this.home, name));
    return files.filter(
      (file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile() && fs.readFileSync(file).includes(text),
    );
  }

  async stop() {
    for (const child of this.#children.reverse()) {
      try {
        process.kill(-child.pid, 'SIGKILL');
      } catch {
        // It has ended already.
      }
    }
    await until('the windows to close', async () => !(await nativeWindows()).length);
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** What the window manager shows, as `{ id, width, height, title }`. */
export async function nativeWindows() {
  const { stdout } = await run('wmctrl', ['-lG']).catch(() => ({ stdout: '' }));
  return [...stdout.matchAll(/^(\S+)\s+\S+\s+\S+\s+\S+\s+(\d+)\s+(\d+)\s+\S+ (.*)$/gm)].map(
    ([, id, width, height, title]) => ({ id, width: Number(width), height: Number(height), title }),
  );
}

/** The usual start: a desktop, a sandbox, and the window open on a synced account. */
export async function syncedWindow(t, size, prepare = async () => {}) {
  const desktop = await Desktop.start(t);
  const sandbox = await desktop.startSandbox({ ghosts: 0, private: 0, ...size });
  await prepare(sandbox, desktop);
  await desktop.signInAndSync();
  const window = await desktop.open();
  await window.sees('Followers over time');
  return { desktop, sandbox, window };
}

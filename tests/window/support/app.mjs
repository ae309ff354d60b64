// The app as the desktop sees it: its processes and its native window.
import fs from 'node:fs';
import { nativeWindows, run } from './desktop.mjs';
import { until } from './window.mjs';

export const shown = () => until('the window', async () => (await nativeWindows())[0]);
export const exited = (app) => until('the app to exit', () => app.exitCode === 0);

export async function closeWindow() {
  await run('wmctrl', ['-i', '-c', (await shown()).id]);
  await until('the window to go', async () => !(await nativeWindows()).length);
}

/** The app and its web view's processes, by process group, each with its CPU time in ticks. */
export function processes(group) {
  return fs.readdirSync('/proc').flatMap((pid) => {
    const [, name, rest = ''] = readIfRunning(`/proc/${pid}/stat`).match(/\((.*)\) (.*)/) ?? [];
    const fields = rest.split(' ');
    const isOurs = /^\d+$/.test(pid) && Number(fields[2]) === group && fields[0] !== 'Z' && name !== 'WebKitWebDriver';
    const ticks = Number(fields[11]) + Number(fields[12]);
    return isOurs ? [{ pid: Number(pid), name, ticks, isAsleep: fields[0] === 'S' }] : [];
  });
}

export function readIfRunning(file) {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** Points a WebDriver session at the page of the window that has been opened in place of its own. */
export async function followReopened(window) {
  await until('the new page', async () => {
    const { value: handles } = await (await fetch(`${window.base}/window/handles`)).json();
    const body = JSON.stringify({ handle: handles.at(-1) });
    await fetch(`${window.base}/window`, { method: 'POST', body });
    return window.evaluate(() => location.protocol === 'tauri:');
  });
}

/** Asks the app under a WebDriver session to quit, as logging out does, and waits until it has. */
export async function terminate(window) {
  const app = () => processes(window.driver.pid).find(({ name }) => name === 'follow-sync');
  process.kill(app().pid, 'SIGTERM');
  await until('the app to exit', () => !app());
}

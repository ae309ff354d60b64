// GTK's dialog for opening or saving a file.
import { setTimeout as sleep } from 'node:timers/promises';
import { processes } from './app.mjs';
import { nativeWindows, run } from './desktop.mjs';
import { until } from './window.mjs';

/** GTK enables the dialog's button 150 ms after the last key, and ignores Return until then. */
const QUIET_MS = 350;

/** Types `path` into the dialog with this title, and presses Return once. */
export async function chooseFile(window, title, path) {
  const dialog = async () => (await nativeWindows()).find((it) => it.title === title);
  const { id } = await until('the file dialog', dialog);
  for (const command of [
    ['windowactivate', '--sync', id],
    ['key', 'ctrl+l', 'ctrl+a'],
    ['type', path],
  ]) {
    await run('xdotool', command);
    await untilIdle(window);
  }
  await run('xdotool', ['key', 'Return']);
  await until('the file dialog to close', async () => !(await dialog()));
}

/** Nothing outside the dialog shows its state, so this waits until the app has no more work to do. */
function untilIdle(window) {
  const app = () => processes(window.driver.pid).find(({ name }) => name === 'follow-sync');
  return until('the file dialog to come to rest', async () => {
    const before = app();
    await sleep(QUIET_MS);
    const after = app();
    return before.isAsleep && after.isAsleep && before.ticks === after.ticks;
  });
}

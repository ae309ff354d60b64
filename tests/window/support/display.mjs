// A virtual display with a window manager. Each process has its own, so that test files run side by side.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { until } from './window.mjs';

let starting;

/** Starts the display on the first call, and makes it the `DISPLAY` of this process until that ends. */
export function useDisplay() {
  starting ??= start();
  return starting;
}

async function start() {
  // Without -noreset, Xvfb restarts whenever its last client leaves, as each poll below does. A window
  // manager that connects at that moment never starts.
  const options = ['-displayfd', '1', '-screen', '0', '1600x1100x24', '-noreset', '-nolisten', 'tcp'];
  const server = spawn('Xvfb', options, { stdio: ['ignore', 'pipe', 'ignore'] });
  process.on('exit', () => server.kill());
  const [number] = await Promise.race([once(createInterface(server.stdout), 'line'), once(server, 'exit')]);
  if (typeof number !== 'string') throw new Error('Xvfb did not start. Run it by itself to see why.');
  process.env.DISPLAY = `:${number}`;
  // The window manager ends with the display, and neither keeps this process running.
  for (const handle of [server, server.stdout, spawn('openbox', { stdio: 'ignore' })]) handle.unref();
  await until('the window manager', () => promisify(execFile)('wmctrl', ['-m']));
}

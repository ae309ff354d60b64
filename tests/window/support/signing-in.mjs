// The first screen, and the quickest way past it.
import { Desktop, SMALL, TOKEN } from './desktop.mjs';
import { KEYS } from './window.mjs';

export async function signedOut(t, { env = {}, size = SMALL, ...options } = {}) {
  const desktop = await Desktop.start(t, options);
  const sandbox = await desktop.startSandbox(size);
  Object.assign(desktop.env, env);
  return { desktop, sandbox, window: await desktop.open() };
}

export async function pasteToken(window, token = TOKEN) {
  await window.click('Use a token');
  await window.type('[name=token]', token + KEYS.enter);
}

// The page's only way out: typed commands to the Rust side, and its events.

/** @import { AppStatus, Commands, EngineEvent, Problem } from '../ipc' */

const tauri = /** @type {any} */ (window).__TAURI__;

/**
 * @template {keyof Commands} Name
 * @param {Name} name
 * @param {Commands[Name]['input']} input
 * @returns {Promise<Commands[Name]['output']>}
 */
export function call(name, ...input) {
  return tauri.core.invoke(name, ...input);
}

/**
 * @param {(event: EngineEvent) => void} listener
 * @returns {Promise<unknown>}
 */
export function listen(listener) {
  return tauri.event.listen('engine', (/** @type {{ payload: EngineEvent }} */ event) => listener(event.payload));
}

/**
 * @param {(status: AppStatus) => void} listener
 * @returns {Promise<unknown>}
 */
export function listenToStatus(listener) {
  return tauri.event.listen('status', (/** @type {{ payload: AppStatus }} */ event) => listener(event.payload));
}

/**
 * @param {string} path
 * @returns {string}
 */
export function avatarAddress(path) {
  return tauri.core.convertFileSrc(path, 'avatar');
}

/**
 * Commands reject with a Problem. Anything else that was thrown is turned into one.
 * @param {unknown} thrown
 * @returns {Problem}
 */
export function asProblem(thrown) {
  if (typeof thrown === 'object' && thrown && 'next' in thrown) return /** @type {Problem} */ (thrown);
  return { kind: 'data', cause: `Something went wrong (${thrown}).`, next: 'Try again, or restart Follow Sync.' };
}

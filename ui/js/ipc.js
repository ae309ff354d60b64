// The page's only way out: typed commands to the Rust side, and its events.

/** @import { Commands, EngineEvent, Problem } from '../ipc' */

const tauri = /** @type {any} */ (window).__TAURI__;

/**
 * The commands by which the user changes something. Only `decisions.js` sends them, so that none can
 * get past the undo stack.
 * @typedef {'act' | 'take_back' | 'set_kept' | 'set_dismissed' | 'set_note' | 'edit_preview' | 'close_preview'
 *   | 'start_batch' | 'cancel_batch' | 'finish_unblocks' | 'set_setting' | 'set_start_at_login'
 *   | 'delete_gist' | 'make_gist_afresh' | 'restore' | 'save_note_draft' | 'finish_note_drafts'} Change
 */

/**
 * @template {Exclude<keyof Commands, Change>} Name
 * @param {Name} name
 * @param {Commands[Name]['input']} input
 * @returns {Promise<Commands[Name]['output']>}
 */
export function call(name, ...input) {
  return tauri.core.invoke(name, ...input);
}

/**
 * @template {Change} Name
 * @param {string} account The key of the account that the change is meant for.
 * @param {Name} name
 * @param {Commands[Name]['input']} input
 * @returns {Promise<Commands[Name]['output']>}
 */
export function sendChange(account, name, ...input) {
  return tauri.core.invoke(name, { ...input[0], account });
}

/**
 * @param {(event: EngineEvent) => void} listener
 * @returns {Promise<unknown>}
 */
export function listen(listener) {
  return tauri.event.listen('engine', (/** @type {{ payload: EngineEvent }} */ event) => listener(event.payload));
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

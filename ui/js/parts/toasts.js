// Brief messages, for the eye and for screen readers.

import { find, h } from '../dom.js';
import { asProblem } from '../ipc.js';
import { account, set } from '../state.js';
import { icon } from './icons.js';

/** @typedef {{ action?: { label: string, run: () => unknown }, isProblem?: boolean, topic?: 'decision' | 'key' }} Options */
/** @typedef {Options & { id: number, text: string }} Toast */

const LIFETIME = 8000;
const MAX_AT_ONCE = 3;
let count = 0;

/** @param {string} text */
export function announce(text) {
  const announcer = find('#announcer');
  if (announcer) announcer.textContent = text;
}

/**
 * A problem stays until it is dismissed. A message replaces any other on the same `topic`.
 * @param {string} text
 * @param {Options} [options]
 */
export function toast(text, options = {}) {
  const id = ++count;
  const isReplaced = (/** @type {Toast} */ other) =>
    other.text === text || (other.topic && other.topic === options.topic);
  const others = account().toasts.filter((other) => !isReplaced(other));
  set(account(), { toasts: [...others, { id, text, ...options }].slice(-MAX_AT_ONCE) });
  announce(text);
  const expire = () => (find('.toasts:hover, .toasts:focus-within') ? setTimeout(expire, 1000) : remove(id));
  if (!options.isProblem) setTimeout(expire, LIFETIME);
}

/**
 * Shows a command's failure, and gives `undefined` in place of its result.
 * @template T
 * @param {Promise<T>} command
 * @param {string} [lead] A sentence that says what failed.
 * @returns {Promise<T | undefined>}
 */
export async function attempt(command, lead = '') {
  try {
    return await command;
  } catch (thrown) {
    const { kind, cause, next } = asProblem(thrown);
    if (kind !== 'cancelled') toast(`${lead} ${cause} ${next}`.trim(), { isProblem: true });
  }
}

/** @param {(toast: Toast) => unknown} isOver */
export function withdrawToasts(isOver) {
  set(account(), { toasts: account().toasts.filter((toast) => !isOver(toast)) });
}

export function toasts() {
  const one = (/** @type {Toast} */ { id, text, action, isProblem, topic }) => {
    const run = (/** @type {MouseEvent} */ event) => {
      // The first half of a double click has put another message here.
      if (event.detail > 1) return;
      remove(id);
      action?.run();
    };
    return h(
      'div.toast',
      { key: topic ?? id, class: isProblem && 'problem' },
      icon(isProblem ? 'alert' : topic === 'key' ? 'info' : 'good'),
      h('span', {}, text),
      action && h('button.link', { type: 'button', onclick: run }, action.label),
      h('button.quiet.square', { type: 'button', 'aria-label': 'Dismiss', onclick: () => remove(id) }, icon('close')),
    );
  };
  // They stack upwards from the message about the last decision, so that a new one moves no other.
  const shown = [...account().toasts]
    .reverse()
    .sort((a, b) => Number(a.topic === 'decision') - Number(b.topic === 'decision'));
  return shown.length > 0 && h('section.toasts', { 'aria-label': 'Messages' }, shown.map(one));
}

/** @param {number} id */
function remove(id) {
  withdrawToasts((toast) => toast.id === id);
}

// Keys that work anywhere in the frame, and the sheet that lists every key.

import { editNote } from '../dialogs/note.js';
import { find, focusSoon, h } from '../dom.js';
import { letterOf, plainLetterOf } from '../keys.js';
import { isDialogOpen, openDialog } from '../parts/dialog.js';
import { account, app, hooks, set } from '../state.js';
import { takeBackLast } from '../undoing.js';
import { enterRows, isListOnShow } from '../views/list-focus.js';
import { DECIDING_KEYS, decide, rowInFocus } from '../views/list-keys.js';
import { selectAll } from '../views/list-selection.js';
import { list } from '../views/list-state.js';
import { hidePane, personInPane } from './detail.js';
import { syncNow } from './sidebar.js';

const IS_MAC = navigator.userAgent.includes('Mac');
const COMMAND = IS_MAC ? '⌘' : 'Ctrl';

/** @type {[string[], string][]} */
const KEYS = [
  [['↑', '↓'], 'Move through a list'],
  [['←', '→'], 'Previous or next page'],
  [['Home', 'End'], 'First or last row'],
  [['K'], 'Keep, and move on'],
  [['U'], 'Unfollow, and move on'],
  [['F'], 'Follow back, and move on'],
  [['D'], 'Dismiss, and move on'],
  [['N'], 'Write a note about them'],
  [[COMMAND, 'Z'], 'Take the last decision back'],
  [['R'], 'Bring the rows up to date'],
  [['Space'], 'Select the row; with Shift, a range'],
  [['Enter'], 'Show who this is'],
  [['Esc'], 'Close, or clear the selection'],
  [[COMMAND, 'F'], 'Search'],
  [[COMMAND, 'A'], 'Select the whole list'],
  [[COMMAND, 'R'], 'Sync now'],
  [[COMMAND, ','], 'Settings'],
  [['?'], 'Show these shortcuts'],
];

export function showShortcuts() {
  const entries = KEYS.map(([keys, does]) => [
    h(
      'dt',
      {},
      keys.map((key) => h('kbd', {}, key)),
    ),
    h('dd', {}, does),
  ]);
  const half = Math.ceil(entries.length / 2);
  const columns = [entries.slice(0, half), entries.slice(half)].map((column) => h('dl.keys', {}, column));
  openDialog(() => ({ title: 'Keyboard shortcuts', body: h('div.key-columns', {}, columns), dismiss: 'Close' }));
}

/** @param {KeyboardEvent} event */
export function onShortcut(event) {
  const key = (IS_MAC ? event.metaKey : event.ctrlKey) ? `command ${letterOf(event)}` : event.key;
  // The web view would reload the page.
  if (key === 'command r' || key === 'F5') event.preventDefault();
  if (!find('.frame') || isDialogOpen()) return;
  const isTyping = event.target instanceof Element && event.target.matches('input:not([type=checkbox]), textarea');
  /** @type {Record<string, (() => unknown) | false>} */
  const commands = {
    'command f': search,
    'command a': !isTyping && (() => isListOnShow() && selectAll()),
    'command z': !isTyping && !event.shiftKey && (() => event.repeat || takeBackLast()),
    'command r': () => syncNow(),
    'command ,': () => hooks.go('settings'),
    '?': !isTyping && showShortcuts,
    Escape: !isTyping && closeTopmost,
  };
  const command = commands[key];
  if (!command) return isTyping || onPlainKey(event);
  event.preventDefault();
  command();
}

/**
 * Letters work wherever the keyboard is, since the row in focus stays marked. From outside the rows and
 * the pane, the down arrow leads back to it.
 * @param {KeyboardEvent} event
 */
function onPlainKey(event) {
  if (event.defaultPrevented) return;
  const letter = plainLetterOf(event);
  if (DECIDING_KEYS.includes(letter)) decide(letter, event.repeat);
  else if (letter === 'n') openNote();
  else if (letter === 'r') account().view?.renew?.();
  else if (letter === 'arrowdown' && isListOnShow() && !find('.detail:focus-within')) enterRows();
  else return;
  event.preventDefault();
}

/** It opens at once, or its first letters would be taken for decisions. A line of History has its own N. */
function openNote() {
  const isRowInFocus = isListOnShow() && list().focusId;
  const subject = (!isRowInFocus && personInPane()) || rowInFocus()?.row;
  if (subject) editNote(subject);
}

function closeTopmost() {
  if (hidePane()) return;
  if (app.sidebarOpen) set(app, { sidebarOpen: false });
  else list().selection.clear();
}

function search() {
  if (!find('#search')) hooks.go('followers');
  focusSoon('#search');
}

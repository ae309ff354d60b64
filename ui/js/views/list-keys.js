// The keys of a list: moving, selecting, and deciding about the row in focus. A deciding key either
// acts on the person shown in focus, or says why it did not.

import { act, mark } from '../acting.js';
import { h } from '../dom.js';
import { openPerson } from '../frame/detail.js';
import { toast, withdrawToasts } from '../parts/toasts.js';
import { whyNoActions } from '../state.js';
import { currentPlace, dropFocus, isListOnShow, moveFocusTo, moveOn } from './list-focus.js';
import { list, listName, shownRow } from './list-state.js';

/** @import { ListName, Row } from '../../ipc' */
/** @import { Visit } from '../visit.js' */

/** @type {Partial<Record<ListName, Record<string, string>>>} */
const HINTS = {
  'not-following-back': { K: 'keep', U: 'unfollow', N: 'note' },
  fans: { D: 'dismiss', F: 'follow back', N: 'note' },
};

export const DECIDING_KEYS = ['k', 'u', 'f', 'd'];

/** The deciding key that is down. Not every web view marks the repeats of a held key. */
let heldKey = '';

const releaseKey = () => {
  heldKey = '';
};
addEventListener('keyup', releaseKey, { capture: true });
addEventListener('blur', releaseKey);

/**
 * For keys pressed in the rows.
 * @param {KeyboardEvent} event
 * @param {Visit<Row>} visit
 */
export function onListKey(event, visit) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (move(event, visit) || pickOrOpen(event, visit)) event.preventDefault();
}

/** The keys that decide in this list, for its foot. */
export function keyHints() {
  const name = listName();
  const hints = Object.entries((name && HINTS[name]) || {});
  return h(
    'span.key-hints',
    {},
    hints.map(([key, does]) => h('span', {}, h('kbd', {}, key), ` ${does}`)),
  );
}

/**
 * The up and down arrows go on across the ends of a page. With nobody in focus, they lead to where the
 * user had got to.
 * @param {KeyboardEvent} event
 * @param {Visit<Row>} visit
 */
function move({ key, shiftKey }, visit) {
  const { focusId, selection, found } = list();
  const { offset, pageSize, page } = visit;
  const [at, step, end] = [currentPlace(), focusId ? 1 : 0, offset + page.rows.length - 1];
  const otherPage = { ArrowLeft: offset - pageSize, ArrowRight: offset + pageSize }[key];
  const to = {
    ArrowDown: Math.min(at + step, page.total - 1),
    ArrowUp: Math.max(at - step, 0),
    PageDown: Math.min(at + 10, end),
    PageUp: Math.max(at - 10, offset),
    Home: offset,
    End: end,
  }[key];
  const place = to ?? otherPage;
  if (place === undefined) return false;
  if (to !== undefined && shiftKey && !found) selection.set(visit, [focusId, visit.ids[to]], true);
  moveFocusTo(place);
  return true;
}

/**
 * @param {KeyboardEvent} event
 * @param {Visit<Row>} visit
 */
function pickOrOpen({ key, shiftKey, target }, visit) {
  const { focusId, selection, found } = list();
  if (!focusId || (target instanceof Element && target.matches('button'))) return false;
  if (key === ' ' && !found) selection.toggle(visit, focusId, shiftKey);
  else if (key === 'Enter') openPerson(focusId, visit.row(focusId));
  else return false;
  return true;
}

/** The row that a key is about. Where there is none, it says so. */
export function rowInFocus() {
  if (!isListOnShow() || !list().focusId) {
    const how = isListOnShow() ? 'Click a row, or press ↓.' : 'That key is about a row of a list.';
    return refuse(`Nobody is in focus, so nothing was changed. ${how}`);
  }
  const shown = shownRow(list().focusId);
  if (shown) return shown;
  // The keys that follow were meant for the rows after this one, or as the letters of a note.
  dropFocus();
  return refuse('That row had not been read yet, so nothing was changed. Press ↓ to go on.');
}

/**
 * @param {string} letter One of `DECIDING_KEYS`.
 * @param {boolean} isRepeat
 */
export function decide(letter, isRepeat) {
  const isHeld = isRepeat || heldKey === letter;
  heldKey = letter;
  const shown = !isHeld && rowInFocus();
  if (!shown) return;
  const { row, left } = shown;
  const goOn = () => {
    list().selection.drop(row.id);
    moveOn();
  };
  // It moves on here too, so that the keys after this one still reach those whom they were meant for.
  const settled = left ? left.text.replace('…', '').toLowerCase().replace('github', 'GitHub') : alreadySo(letter, row);
  if (settled) {
    refuse(`Nothing was changed for ${row.login}: ${settled}.`);
    return goOn();
  }
  const whyNot = whyItDoesNotApply(letter, row);
  if (whyNot) return refuse(`Nothing was changed for ${row.login}. ${whyNot.replace(/\.$/, '')}.`);
  withdrawToasts(({ topic }) => topic === 'key');
  if (letter === 'u' || letter === 'f') return act(letter === 'u' ? 'unfollow' : 'follow', row, listName(), goOn);
  goOn();
  mark(letter === 'k' ? 'kept' : 'dismissed', true, row);
}

/**
 * @param {string} letter
 * @param {Row} row
 */
function alreadySo(letter, { kept, dismissed }) {
  return (letter === 'k' && kept && 'kept already') || (letter === 'd' && dismissed && 'dismissed already');
}

/**
 * @param {string} letter
 * @param {Row} row
 */
function whyItDoesNotApply(letter, { youFollow, ghost, blocked, fan }) {
  if (letter === 'd') return !fan && 'Only a fan can be dismissed';
  if (letter !== 'f' && !youFollow) return 'You don’t follow them';
  if (letter === 'f' && youFollow) return 'You already follow them';
  if (letter !== 'u' && ghost) return 'They are no longer on GitHub';
  if (letter === 'f' && blocked) return 'You have blocked them';
  return letter !== 'k' && whyNoActions();
}

/** @param {string} text */
function refuse(text) {
  toast(text, { topic: 'key' });
  return null;
}

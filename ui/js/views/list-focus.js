// The row in focus. Only the user moves it, and it moves before any request is made. When its person
// is not there to have it, it goes to nobody, and never to a neighbour.

import { find } from '../dom.js';
import { clearPane, showInPane } from '../frame/detail.js';
import { closeMenu } from '../parts/menu.js';
import { account, set } from '../state.js';
import { list, visit } from './list-state.js';

/** @import { Row } from '../../ipc' */
/** @import { Decision } from '../decisions.js' */
/** @import { Visit } from '../visit.js' */
/** @import { ListState } from './list-state.js' */

/** Whether the place on show is a list with rows. */
export const isListOnShow = () => account().place === list().query.list && Boolean(visit()?.ids.length);

/**
 * For a click or Tab. Nothing scrolls, so the row stays under the pointer.
 * @param {number} id
 */
export function setFocus(id) {
  if (id === list().focusId) return;
  set(list(), { focusId: id, placeId: id });
  closeMenu();
  showInPane(id, visit()?.row(id));
}

/**
 * For a key: turns to the row's page, and brings the row into view.
 * @param {number} place
 */
export function moveFocusTo(place) {
  const id = visit()?.ids[place];
  if (id === undefined) return;
  list().visits.turnTo(place);
  setFocus(id);
  showFocus();
}

/** After the last row nobody has the focus, so that one key too many decides nothing twice. */
export function moveOn() {
  const ids = visit()?.ids ?? [];
  const next = ids.indexOf(list().focusId) + 1;
  if (next > 0 && next < ids.length) moveFocusTo(next);
  else dropFocus();
}

export function dropFocus() {
  const hadKeyboard = Boolean(find('.rows:focus-within, .detail:focus-within'));
  set(list(), { focusId: 0 });
  closeMenu();
  clearPane();
  if (hadKeyboard) showFocus();
}

/** The place of the row in focus, or else of the row that an arrow key leads to. */
export function currentPlace() {
  const shown = visit();
  return shown ? Math.max(shown.ids.indexOf(list().placeId), shown.offset) : 0;
}

/** The down arrow, from outside the rows. */
export function enterRows() {
  if (isListOnShow()) moveFocusTo(currentPlace());
}

/** The down arrow in the search field leads to the results of what was typed, and not to the rows before them. */
export async function enterResults() {
  const field = document.activeElement;
  await list().visits.ready();
  if (field === document.activeElement) enterRows();
}

/** @param {Decision} decision One that is being taken back. */
export function returnFocusTo({ ids, row }) {
  const shown = isListOnShow() && visit();
  if (!shown) return;
  const place = ids.length === 1 ? shown.ids.indexOf(ids[0]) : -1;
  if (place < 0) return dropFocus();
  if (row) shown.assume(row);
  moveFocusTo(place);
}

/** Once the redraw that is under way is done, gives the keyboard to the row in focus, and shows that row. */
export function showFocus() {
  const isInOverlaidPane = Boolean(find('.detail:not(.docked):focus-within'));
  queueMicrotask(() => {
    const target = (isInOverlaidPane && find('.detail')) || find('.row.active') || find('.rows, .placeholder');
    target?.focus({ preventScroll: true });
    find(`.row[data-id="${list().placeId}"]`)?.scrollIntoView({ block: 'nearest' });
  });
}

/**
 * A row's buttons go when it is dimmed. If one of them had the keyboard, the row takes it.
 * @param {() => void} draw
 */
export function keepingKeyboardInRows(draw) {
  const wasInRows = Boolean(document.activeElement?.closest('.rows'));
  draw();
  if (wasInRows && document.activeElement === document.body)
    (find('.row.active') ?? find('.rows'))?.focus({ preventScroll: true });
}

/**
 * Where a new visit opens: at the same person, or else at the next one that the user had not come to.
 * @param {ListState} state
 * @param {Visit<Row>} next
 * @param {Visit<Row> | null} before
 */
export function placeToCarryOnAt({ placeId }, next, before) {
  if (!placeId) return 0;
  const from = before?.ids.indexOf(placeId) ?? -1;
  const candidates = before && from >= 0 ? before.ids.slice(from) : [placeId];
  const id = candidates.find((id) => next.placeOf(id) >= 0);
  if (id !== undefined) return next.placeOf(id);
  return before ? next.ids.length - 1 : 0;
}

/**
 * @param {ListState} state
 * @param {Visit<Row>} next
 * @param {Visit<Row> | null} before
 */
export function carryFocusOver(state, next, before) {
  if (!state.placeId) return;
  state.placeId = next.ids[placeToCarryOnAt(state, next, before)] ?? 0;
  if (state.focusId && state.focusId !== state.placeId && state === list()) dropFocus();
}

// The bar above a list: what is selected, and the bulk actions.

import { mark } from '../acting.js';
import { blockingItems, confirmBlocking } from '../blocking.js';
import { confirmBatch } from '../dialogs/preview.js';
import { h } from '../dom.js';
import { counted, number } from '../format.js';
import { call } from '../ipc.js';
import { button } from '../parts/controls.js';
import { moreMenu } from '../parts/menu.js';
import { attempt } from '../parts/toasts.js';
import { account, redraw, set, whyNoActions } from '../state.js';
import { VERBS } from '../words.js';
import { sparedNote } from './list-spared.js';
import { isSelectable, list, queryOfVisit, visit } from './list-state.js';

/** @import { Row } from '../../ipc' */
/** @import { Child } from '../dom.js' */
/** @import { Visit } from '../visit.js' */

/** "Select all" may first read the newest stars and notes. A wait shorter than this is not mentioned. */
const QUIET_WAIT = 400;

/** Selects the whole visit, less those whom its list spares. */
export function selectAll() {
  return selectAmong(null);
}

/** @param {number[] | null} page With one, only its rows are added to the selection. */
async function selectAmong(page) {
  const state = list();
  await Promise.all([account().decisions.settled(), state.visits.ready()]);
  if (state !== list() || state.found) return;
  const { query } = state;
  const timer = setTimeout(() => set(state.selection, { isWaiting: true }), QUIET_WAIT);
  const found = await attempt(call('select_all', { query: page ? { ...query, among: page } : queryOfVisit() }));
  clearTimeout(timer);
  set(state.selection, { isWaiting: false });
  const shown = visit();
  if (!found || !shown || query !== list().query) return;
  if (!page) state.selection.clear();
  state.selection.add(shown, found);
}

/** @param {Visit<Row>} shown */
export function selectionBar(shown) {
  const { selection, selectable } = list();
  const remaining = selectable ? shown.ids.filter(isSelectable).length : shown.remaining;
  const count = selection.ids.size;
  const leftOut = [...selection.spared.keys()].reduce((sum, reason) => sum + selection.stillSpared(reason).length, 0);
  const ids = shown.page.rows.filter(isSelectable);
  const selected = ids.filter((id) => selection.ids.has(id)).length;
  const isInUse = selected > 0 || (ids.length > 0 && ids.every((id) => selection.isSpared(id)));
  const clear = () => selection.clear();
  const checkbox = h('input', {
    type: 'checkbox',
    'aria-label': 'Select this page',
    checked: selected > 0 && selected === ids.length,
    indeterminate: isInUse && selected < ids.length,
    disabled: !ids.length,
    onclick: () => (isInUse ? clear() : selectAmong(ids).then(redraw)),
  });
  const isAllTaken = count + leftOut >= remaining;
  return h(
    'div.selection',
    {},
    h('label.pick', {}, checkbox),
    count > 0 && h('strong', {}, `${number(count)} selected`),
    !isAllTaken && button(`Select all ${number(remaining)}`, selectAll, { class: 'link', isOneClick: true }),
    isAllTaken && count + selection.spared.size > 0 && button('Clear', clear, { class: 'link', isOneClick: true }),
    selection.isWaiting && h('span.hint', { role: 'status' }, 'Checking your stars and notes…'),
    !remaining && h('span.hint', {}, 'Nobody here is left to decide about.'),
    count > 0 && h('div.buttons', {}, bulkActions(shown)),
    sparedNote(shown),
  );
}

/**
 * @param {Visit<Row>} shown
 * @returns {NonNullable<Child>}
 */
function bulkActions(shown) {
  const { query, selection } = list();
  const name = query.list;
  const ids = () => selection.inOrder(shown);
  const clearSelection = () => selection.clear();
  const { size } = selection.ids;
  const count = number(size);
  /** @param {'follow' | 'unfollow'} action */
  const previewed = (action) =>
    button(
      `${VERBS[action].plain} ${count}…`,
      () => confirmBatch({ kind: 'picked', action, ids: ids(), list: name }, clearSelection),
      {
        class: action === 'unfollow' && 'danger',
        whyNot: whyNoActions(),
      },
    );
  /**
   * @param {string} label
   * @param {'kept' | 'dismissed'} fact
   * @param {boolean} isOn
   */
  const immediate = (label, fact, isOn) => {
    const run = () => {
      mark(fact, isOn, ids());
      clearSelection();
    };
    return button(label, run, { 'aria-label': `${label} ${counted(size, 'account')}` });
  };
  const more = (/** @type {{ canRemove: boolean }} */ { canRemove }) =>
    moreMenu(
      'more-for-selection',
      counted(size, 'account'),
      blockingItems({ count: size, ids, list: name, canRemove }, clearSelection),
    );
  const keepOrUnfollow = () => [immediate('Keep', 'kept', true), previewed('unfollow')];
  switch (name) {
    case 'fans':
      return [immediate('Dismiss', 'dismissed', true), previewed('follow'), more({ canRemove: true })];
    case 'followers':
      return [previewed('follow'), more({ canRemove: true })];
    case 'dismissed':
      return [immediate('Restore', 'dismissed', false), more({ canRemove: true })];
    case 'ghosts':
      return previewed('unfollow');
    case 'kept':
      return immediate('Stop keeping', 'kept', false);
    case 'blocked':
      return button(`Unblock ${count}…`, () => confirmBlocking('unblock', ids(), name, clearSelection));
    case 'mutuals':
      return [...keepOrUnfollow(), more({ canRemove: true })];
    case 'following':
    case 'not-following-back':
      return [...keepOrUnfollow(), more({ canRemove: false })];
    case 'organizations':
    case 'noted':
      return keepOrUnfollow();
  }
}

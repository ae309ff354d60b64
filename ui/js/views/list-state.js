// The list on show: its query, and the visit to it.

import { find } from '../dom.js';
import { counted } from '../format.js';
import { showInPane } from '../frame/detail.js';
import { call } from '../ipc.js';
import { announce, attempt } from '../parts/toasts.js';
import { account, Loaded, set } from '../state.js';
import { Visits } from '../visit.js';
import { newActivityCheck } from './list-activity.js';
import { carryFocusOver, placeToCarryOnAt, showFocus } from './list-focus.js';
import { whyLeft } from './list-reasons.js';
import { SelectedRows } from './list-selected.js';

/** @import { Blocking, ListName, ListQuery, Row, SignalFilter, Unjudged } from '../../ipc' */
/** @import { Source, Visit } from '../visit.js' */
/** @typedef {Required<Omit<ListQuery, 'among'>>} Query */

/** A larger selection is not worth sending to the shell after every draw. */
const MAX_SAVED_IDS = 2000;

export const UNFILTERED = {
  search: '',
  signal: null,
  with: /** @type {SignalFilter[]} */ ([]),
  without: /** @type {SignalFilter[]} */ ([]),
  olderThan: null,
  newerThan: null,
  minFollowers: null,
  maxFollowers: null,
};

export class ListState {
  /**
   * The accounts that a search of all GitHub found, shown in place of the list.
   * @type {number[] | null}
   */
  found = null;
  /** Whom the deciding keys are about, or 0 for nobody. Only the user's own key or click sets it. */
  focusId = 0;
  /** Where the user has got to: the row in focus, or else the one that an arrow key leads to. */
  placeId = 0;
  selection = new SelectedRows();
  /**
   * The only accounts that can be selected, in a list where the others allow no bulk action.
   * @type {Set<number> | null}
   */
  selectable = null;
  /** @type {Visits<Row>} */
  visits = new Visits({
    startAt: (next, before) => placeToCarryOnAt(this, next, before),
    onRead: (visit, before) => {
      if (visit !== before) carryFocusOver(this, visit, before);
      this.selection.keepTo(visit, visit !== before);
    },
  });
  activity = newActivityCheck();
  /** @type {Loaded<Blocking>} */
  blocks = new Loaded();
  /** @type {Loaded<Unjudged[]>} */
  unjudged = new Loaded();
  /** @type {Loaded<number>} */
  unsorted = new Loaded();

  /**
   * @param {ListName} list
   * @param {Query} [earlier] Its filters and its order come back, and its search does not.
   */
  constructor(list, earlier) {
    /** @type {Query} */
    this.query = { list, sort: 'newest', ...UNFILTERED, ...earlier, search: '' };
  }
}

export const list = () => account().list;
export const visit = () => list().visits.current;

/** The list that a decision is made in. People found on GitHub are in none. */
export const listName = () => (list().found ? null : list().query.list);

/**
 * A row of the visit as the user has left it, with the reason if it no longer belongs in the list.
 * Nothing while it has not been read.
 * @param {number} id
 */
export function shownRow(id) {
  const { decisions } = account();
  const stored = visit()?.row(id);
  if (!stored) return null;
  const row = decisions.asExpected(stored);
  const name = listName();
  const isMissing = Boolean(visit()?.hasLeft(id)) && !decisions.isTakingBack(id);
  return { row, left: name && whyLeft(name, row, isMissing) };
}

/**
 * Whether the row is dimmed, or will be once it has been read.
 * @param {number} id
 */
function isDimmed(id) {
  const shown = shownRow(id);
  return Boolean(shown ? shown.left : visit()?.hasLeft(id));
}

/**
 * Whether someone in the visit can be part of a bulk action.
 * @param {number} id
 */
export const isSelectable = (id) => !isDimmed(id) && (list().selectable?.has(id) ?? true);

/** The query, without those who have joined the list since the visit began. */
export function queryOfVisit() {
  const { query } = list();
  return visit()?.waiting.came ? { ...query, among: [.../** @type {Visit<Row>} */ (visit()).ids] } : query;
}

export function saveList() {
  const { query, found, focusId, placeId, selection } = list();
  return { query, found, focusId, placeId, selected: selection.ids.size > MAX_SAVED_IDS ? [] : [...selection.ids] };
}

/** @param {ReturnType<typeof saveList>} [saved] */
export function enterList(saved) {
  const { earlierQueries, place: name } = account();
  earlierQueries.set(list().query.list, list().query);
  const state = new ListState(/** @type {ListName} */ (name), earlierQueries.get(name));
  set(account(), { list: state });
  if (saved) {
    const { selected, ...place } = saved;
    set(state, place);
    state.selection.ids = new Set(selected);
  }
  beginVisit(state);
}

/** @param {Partial<Query>} change */
export async function setQuery(change) {
  const state = list();
  // What is selected should never include rows that a filter now hides.
  if (!change.sort) state.selection.clear();
  set(state, { query: { ...state.query, ...change }, found: null, focusId: 0, placeId: 0 });
  await beginVisit(state);
  if (state === list() && state.visits.current) announce(counted(state.visits.current.ids.length, 'account'));
}

export async function searchGitHub() {
  const state = list();
  const { query } = state;
  const found = await attempt(call('search_github', { text: query.search }));
  if (!found || query !== state.query) return;
  state.found = found;
  await beginVisit(state);
  announce(`${counted(found.length, 'account')} found on GitHub`);
}

/** The user has asked for the changes that wait, which include their own. */
export async function renewList() {
  const state = list();
  await account().decisions.settled();
  await state.visits.renew();
  if (state !== list() || !state.visits.current) return;
  showFocus();
  announce(counted(state.visits.current.ids.length, 'account'));
}

/** @param {ListState} state */
async function beginVisit(state) {
  const { query, found } = state;
  /** @type {Source<Row>} */
  const source = {
    ids: found ? async () => found : idReader(state),
    rows: (ids) => call('rows', { list: query.list, ids }),
  };
  await state.visits.begin(source);
  const begun = state.visits.current;
  if (state !== list() || begun?.source !== source) return;
  if (!state.placeId) find('.rows')?.scrollTo(0, 0);
  // Until the user picks someone, the pane shows the first row. That gives it no focus.
  const id = state.placeId ? state.focusId : (begun.ids[0] ?? 0);
  showInPane(id, begun.row(id));
}

/**
 * Each read after the first brings only the part of the list that has changed.
 * @param {ListState} state
 */
function idReader(state) {
  const { query } = state;
  let [ids, known] = [/** @type {number[]} */ ([]), /** @type {number | null} */ (null)];
  return async () => {
    if (query.list === 'ghosts') state.selectable = new Set(await call('followed_ghosts'));
    const before = ids;
    const { version, sameAtStart, between, sameAtEnd } = await call('list_ids', { query, known });
    ids = before.slice(0, sameAtStart).concat(between, before.slice(before.length - sameAtEnd));
    known = version;
    return ids;
  };
}

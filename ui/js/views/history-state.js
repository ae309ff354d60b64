// History as it is on show: its tab, its search, and the visits to its lines.

import { find } from '../dom.js';
import { call } from '../ipc.js';
import { account, Loaded, set } from '../state.js';
import { Visits } from '../visit.js';

/** @import { Batch, HistoryKind, HistoryLine, HistoryQuery, SignalFilter, Unjudged } from '../../ipc' */
/** @import { Source } from '../visit.js' */
/** @typedef {{ batch: number, kind: HistoryKind }} OpenGroup */

const MAX_BATCHES = 200;

const START = {
  tab: /** @type {'changes' | 'actions'} */ ('changes'),
  kind: /** @type {HistoryKind | null} */ (null),
  search: '',
  with: /** @type {SignalFilter[]} */ ([]),
  without: /** @type {SignalFilter[]} */ ([]),
  /** The bulk action that is open. */
  group: /** @type {OpenGroup | null} */ (null),
};

export class HistoryState {
  shown = START;
  /** Where the first visit opens, in a window that has been reopened. */
  savedOffset = 0;
  /**
   * How far the user has looked, as the engine marks it.
   * @type {number | null}
   */
  seenUpTo = null;
  /**
   * The engine's mark for each list of ids that it gave for the whole history.
   * @type {WeakMap<readonly number[], number>}
   */
  marks = new WeakMap();
  /**
   * The time that each line of the visit was first shown with. A bulk action that is still running gets
   * later, and must not move under another day.
   * @type {Map<number, number>}
   */
  times = new Map();
  /** @type {Visits<HistoryLine>} */
  lines = new Visits({
    startAt: (_, before) => (before ? 0 : this.savedOffset),
    onRead: (visit, before) => {
      if (visit === before) return;
      this.times.clear();
      // A line that waits to be shown has not been seen.
      this.seenUpTo = this.marks.get(visit.ids) ?? this.seenUpTo;
    },
  });
  /**
   * The accounts of the bulk action that is open.
   * @type {Visits<HistoryLine>}
   */
  members = new Visits();
  /** @type {Visits<Batch>} */
  batches = new Visits();
  /** @type {Loaded<Unjudged[]>} */
  unjudged = new Loaded();

  get query() {
    const { kind, search, with: wanted, without } = this.shown;
    return { kinds: kind ? [kind] : [], search, with: wanted, without };
  }

  /** The visits that are on show. */
  get open() {
    if (this.shown.tab === 'actions') return [this.batches];
    return this.shown.group ? [this.lines, this.members] : [this.lines];
  }
}

/** @param {HistoryQuery} query */
export const isWholeHistory = (query) => !query.kinds?.length && !query.search?.trim() && !hasSignals(query);

/** @param {HistoryQuery} query */
const hasSignals = (query) => Boolean(query.with?.length || query.without?.length);

/** Asks whom the filters on signals cannot judge. */
export async function countUnjudged() {
  const { query, unjudged } = history();
  if (hasSignals(query)) await unjudged.from(call('unjudged_in_history', { query }));
}

export const history = () => account().history;

export const saveHistory = () => ({ ...history().shown, offset: history().lines.current?.offset ?? 0 });

/** @param {Partial<ReturnType<typeof saveHistory>>} [saved] */
export function enterHistory({ offset = 0, ...shown } = {}) {
  const state = new HistoryState();
  set(account(), { history: state });
  set(state, { savedOffset: offset, shown: { ...START, ...shown } });
  beginVisits(state);
}

/** @param {Partial<typeof START>} change */
export async function show(change) {
  const state = history();
  const isOtherTab = change.tab !== undefined && change.tab !== state.shown.tab;
  set(state, { savedOffset: 0, shown: { ...state.shown, group: null, ...change } });
  // The other tab's last visit must not flash by.
  if (isOtherTab) state.open[0].current = null;
  state.unjudged.clear();
  await beginVisits(state);
  find('.history-lines')?.scrollTo(0, 0);
  await countUnjudged();
}

/** @param {HistoryState} state */
async function beginVisits(state) {
  if (state.shown.tab === 'actions') await state.batches.begin(batchSource());
  else await Promise.all([state.lines.begin(lineSource(state, state.query)), openGroup(state.shown.group)]);
}

/** @param {OpenGroup | null} group */
export async function openGroup(group) {
  const state = history();
  set(state, { shown: { ...state.shown, group }, members: new Visits() });
  if (group) await state.members.begin(lineSource(state, { batch: group.batch, kinds: [group.kind] }));
}

/**
 * @param {HistoryState} state
 * @param {HistoryQuery} query
 * @returns {Source<HistoryLine>}
 */
function lineSource(state, query) {
  return {
    async ids() {
      const { ids, mark } = await call('history_line_ids', { query });
      if (isWholeHistory(query)) state.marks.set(ids, mark);
      return ids;
    },
    rows: (ids) => call('history_lines', { query, ids }),
  };
}

/** @returns {Source<Batch>} */
function batchSource() {
  const read = () => call('batches', { limit: MAX_BATCHES });
  return { ids: async () => (await read()).map((batch) => batch.id), rows: read };
}

// History: who came and left, with what you can do about it.

import { blocksExist } from '../blocking.js';
import { signInButton } from '../dialogs/sign-in-needed.js';
import { find, focusSoon, h } from '../dom.js';
import { counted, DAY, fullDate, githubNow, timeOfDay } from '../format.js';
import { call } from '../ipc.js';
import { button, note, pageHeader, pager, placeholder, problemNote, segments } from '../parts/controls.js';
import { eventRow, groupRow } from '../parts/event-row.js';
import { exportMenu } from '../parts/export-menu.js';
import { filterChips, filterMenu, signalFilters } from '../parts/filters.js';
import { menu } from '../parts/menu.js';
import { personActions } from '../parts/person-actions.js';
import { searchField } from '../parts/search-field.js';
import { renewButton, staleNote, visitFailure } from '../parts/visit-controls.js';
import { account, network } from '../state.js';
import { undoButton } from '../undoing.js';
import { HISTORY_KINDS, keysOf } from '../words.js';
import { batchList } from './history-actions.js';
import { countUnjudged, enterHistory, history, isWholeHistory, openGroup, saveHistory, show } from './history-state.js';
import { whyLeft } from './list-reasons.js';

/** @import { HistoryLine } from '../../ipc' */
/** @import { Visit } from '../visit.js' */

/** @type {['changes' | 'actions', string][]} */
const TABS = [
  ['changes', 'Changes'],
  ['actions', 'Your actions'],
];

export const enter = enterHistory;
export const save = saveHistory;

/** The marks on what is new stay for as long as the user is here. */
export function leave() {
  const { seenUpTo } = history();
  // If this fails, the same lines are marked again next time.
  if (seenUpTo !== null) call('mark_history_seen', { mark: seenUpTo }).catch(() => {});
}

export const load = () => Promise.all([...history().open.map((visits) => visits.refresh()), countUnjudged()]);

export async function renew() {
  await Promise.all(history().open.map((visits) => visits.renew()));
  const lines = find('.history-lines');
  lines?.scrollTo(0, 0);
  // The button that asked for this has gone.
  if (document.activeElement === document.body) lines?.focus();
}

export function view() {
  const { shown, query, lines, open } = history();
  const isChanges = shown.tab === 'changes';
  const goToLines = () => lines.ready().then(() => focusSoon('.event'));
  const filters = signalFilters(shown, show);
  const chips = filterChips(filters, {
    search: shown.search,
    clearSearch: () => show({ search: '' }),
    clearAll: showAll,
  });
  const toolbar = h(
    'div.toolbar',
    {},
    searchField('Search people', shown.search, (search) => show({ search }), goToLines),
    kindMenu(),
    filterMenu(filters),
    exportMenu((format) => call('export_history', { query, format })),
  );
  return h(
    'div.page',
    { key: 'history' },
    pageHeader(
      'History',
      'Confirmed changes only. An unfollow is dated by the sync that found it.',
      segments('Show', TABS, shown.tab, (tab) => show({ tab })),
      isChanges && [toolbar, chips],
    ),
    visitFailure(open[0]),
    isChanges ? lines.current && changes(lines.current) : batchList(),
  );
}

const showAll = () => show({ kind: null, search: '', with: [], without: [] });

export function notes() {
  const { open, shown, unjudged } = history();
  const aboutChanges = [stillBeingChecked(), ...(unjudged.value ?? []).map(({ text }) => note(text))];
  return [staleNote(open[0]), ...(shown.tab === 'changes' ? aboutChanges : [])];
}

export function foot() {
  const { open } = history();
  const visit = open[0].current;
  if (!visit?.ids.length) return null;
  const visits = open.flatMap((it) => it.current ?? []);
  return pager(visit.page, visit.pageSize, (offset) => open[0].turnTo(offset), null, renewButton(visits, renew));
}

function stillBeingChecked() {
  const { departuresBeingChecked: count, lookOnly } = network();
  if (!count) return null;
  const text = `Still checking ${counted(count, 'account')} that left your lists, to tell an unfollow from a deleted account.`;
  if (!lookOnly) return note(`${text} The next sync goes on with that.`);
  return note(`${text} Without sign-in, about 50 can be checked an hour.`, signInButton());
}

function kindMenu() {
  const { shown } = history();
  const kinds = keysOf(HISTORY_KINDS).filter((kind) => !HISTORY_KINDS[kind].needsBlocks || blocksExist());
  const items = [null, ...kinds].map((kind) => ({
    label: kind ? HISTORY_KINDS[kind].name : 'All changes',
    chosen: kind === shown.kind,
    run: () => show({ kind }),
  }));
  return menu('kind', items.find((item) => item.chosen)?.label, items, { class: shown.kind && 'filtering' });
}

/** @param {Visit<HistoryLine>} visit */
function changes(visit) {
  if (!visit.ids.length) return emptyState();
  const { times } = history();
  const lines = visit.rowsRead;
  for (const line of lines) if (!times.has(line.id)) times.set(line.id, line.entry.at);
  const names = { [fullDate(githubNow())]: 'Today', [fullDate(githubNow() - DAY)]: 'Yesterday' };
  const dayOf = (/** @type {HistoryLine} */ line) => fullDate(times.get(line.id) ?? line.entry.at);
  const days = [...new Set(lines.map(dayOf))].map((day) => {
    const events = lines
      .filter((line) => dayOf(line) === day)
      .map((line) => lineView(line, lines, visit.hasLeft(line.id)));
    return h('div', { key: day }, h('h2.day', {}, names[day] ?? day), h('ul.events', {}, events));
  });
  return h('div.scroller.history-lines', { key: visit.offset, tabindex: -1 }, days);
}

function emptyState() {
  if (isWholeHistory(history().query))
    return placeholder(
      'clock',
      'Nothing has changed yet',
      'History starts with your first sync. New followers and unfollows appear here.',
    );
  return placeholder(
    'search',
    'Nothing matches',
    'No such change has been found.',
    button('Show all changes', showAll),
  );
}

/**
 * @param {HistoryLine} line
 * @param {HistoryLine[]} all
 * @param {boolean} hasLeft
 */
function lineView(line, all, hasLeft) {
  const { entry, group } = line;
  const look = { showTime: timeOfDay, hasLeft };
  if (!group) {
    // Someone who came and left several times gets the buttons once.
    const isLatest = all.find((other) => other.entry.id === entry.id && other.entry.kind === entry.kind) === line;
    return eventRow(line, { ...look, ...(isLatest && !hasLeft && actionsFor(line)) });
  }
  const { group: opened } = history().shown;
  const isOpen = opened?.batch === group.batch && opened.kind === entry.kind;
  const open = async () => {
    await openGroup(isOpen ? null : { batch: group.batch, kind: entry.kind });
    find('li:has(> .members)')?.scrollIntoView({ block: 'nearest' });
  };
  return groupRow(line, group, { ...look, open, isOpen, members: isOpen && memberList() });
}

/**
 * Buttons for as long as there is something to decide, and then what was decided. Its Undo takes the
 * place of the time, beside where the buttons were and so out of the reach of a double click.
 * @param {HistoryLine} line
 */
function actionsFor({ entry: { kind }, row: stored }) {
  if (!stored || (kind !== 'followed-you' && kind !== 'unfollowed-you')) return null;
  const row = account().decisions.asExpected(stored);
  const left = whyLeft(kind === 'followed-you' ? 'fans' : 'not-following-back', row, false);
  if (row.blocked) return null;
  if (!left) {
    const failure = account().failures.get(row.id)?.text;
    const tag = failure && h('span.tag.caution', { title: failure }, 'Not done');
    return { actions: [tag, h('div.buttons', {}, personActions(row, null, {}, focusLine))] };
  }
  const undo = undoButton(row, left.fact);
  const isWorthSaying = undo || left.fact === 'kept' || left.fact === 'dismissed';
  return isWorthSaying ? { actions: h('span.tag', {}, left.text), undo } : null;
}

/**
 * A line's buttons go once one has been used, so the focus moves to the line.
 * @param {Element} used
 */
function focusLine(used) {
  const line = used.closest('.event-line')?.querySelector('.event');
  if (line instanceof HTMLElement) line.focus();
}

function memberList() {
  const { members } = history();
  const visit = members.current;
  if (!visit) return problemNote(members.problem);
  const rows = visit.rowsRead.map((line) => eventRow(line, { showTime: timeOfDay, hasLeft: visit.hasLeft(line.id) }));
  return h(
    'div.members',
    {},
    h('ul.events', {}, rows),
    visit.ids.length > visit.pageSize && pager(visit.page, visit.pageSize, (offset) => members.turnTo(offset)),
  );
}

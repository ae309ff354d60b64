// History: who came and left, and the batches that you ran.

import { undo } from '../acting.js';
import { showResult, summarize } from '../dialogs/result.js';
import { find, h } from '../dom.js';
import { DAY, fullDate, moment, timeOfDay } from '../format.js';
import { call } from '../ipc.js';
import { button, loadFailure, pageHeader, pager, placeholder, segments } from '../parts/controls.js';
import { eventRow } from '../parts/event-row.js';
import { exportMenu } from '../parts/export-menu.js';
import { menu } from '../parts/menu.js';
import { app, Loaded, set, whyNoActions } from '../state.js';

/** @import { Batch, HistoryEntry, HistoryKind, Page } from '../../ipc' */

/** @type {[HistoryKind | null, string][]} */
const KINDS = [
  [null, 'All changes'],
  ['followed-you', 'Followed you'],
  ['unfollowed-you', 'Unfollowed you'],
  ['account-gone', 'Accounts gone'],
  ['renamed', 'Renamed'],
  ['you-followed', 'You followed'],
  ['you-unfollowed', 'You unfollowed'],
];

/** @type {Loaded<Page<HistoryEntry>>} */
const entries = new Loaded();
/** @type {Loaded<Batch[]>} */
const batches = new Loaded();
const shown = {
  tab: /** @type {'changes' | 'actions'} */ ('changes'),
  kind: /** @type {HistoryKind | null} */ (null),
  offset: 0,
};

const kinds = () => (shown.kind ? [shown.kind] : []);

export function enter() {
  entries.clear();
  batches.clear();
  set(shown, { tab: 'changes', kind: null, offset: 0 });
}

export function load() {
  if (shown.tab === 'actions') return batches.from(call('batches', { limit: 200 }));
  return entries.from(
    call('history', { kinds: kinds(), offset: shown.offset, limit: app.status.settings['page-size'] }),
  );
}

/** @param {Partial<typeof shown>} change */
async function show(change) {
  set(shown, { offset: 0, ...change });
  await load();
  find('.scroller')?.scrollTo(0, 0);
}

export function view() {
  const isChanges = shown.tab === 'changes';
  const filter = KINDS.map(([kind, label]) => ({ label, chosen: kind === shown.kind, run: () => show({ kind }) }));
  const toolbar = h(
    'div.toolbar',
    {},
    segments(
      'Show',
      [
        ['changes', 'Changes'],
        ['actions', 'Your actions'],
      ],
      shown.tab,
      (tab) => show({ tab }),
    ),
    h('span.spacer'),
    isChanges && menu('kind', filter.find((item) => item.chosen)?.label, filter, { class: shown.kind && 'filtering' }),
    isChanges && exportMenu((format) => call('export_history', { kinds: kinds(), format })),
  );
  const { problem } = isChanges ? entries : batches;
  return h(
    'div.page',
    { key: 'history' },
    pageHeader('History', 'Confirmed changes only. An unfollow is dated by the sync that found it.', toolbar),
    problem ? loadFailure(problem, load) : isChanges ? changes(entries.value) : actions(batches.value),
  );
}

/** @param {Page<HistoryEntry> | null} page */
function changes(page) {
  if (!page) return null;
  if (!page.total && shown.kind)
    return placeholder(
      'search',
      'Nothing of this kind',
      'No such change has been found.',
      button('Show all changes', () => show({ kind: null })),
    );
  if (!page.total)
    return placeholder(
      'clock',
      'Nothing has changed yet',
      'History starts with your first sync. New followers and unfollows appear here.',
    );
  const names = { [fullDate(Date.now())]: 'Today', [fullDate(Date.now() - DAY)]: 'Yesterday' };
  const days = [...new Set(page.rows.map((entry) => fullDate(entry.at)))].map((day) => {
    const events = page.rows.filter((entry) => fullDate(entry.at) === day).map((entry) => eventRow(entry, timeOfDay));
    return h('div', { key: day }, h('h2.day', {}, names[day] ?? day), h('ul.events', {}, events));
  });
  return [
    h('div.scroller.ruled', {}, days),
    pager(page, app.status.settings['page-size'], (offset) => show({ offset })),
  ];
}

/** @param {Batch[] | null} batches */
function actions(batches) {
  if (!batches) return null;
  if (!batches.length)
    return placeholder(
      'clock',
      'No actions yet',
      'Each follow or unfollow you make here is listed, and can be undone.',
    );
  const line = (/** @type {Batch} */ batch) => {
    const summary = summarize(batch);
    const canUndo = batch.reversible > 0 && !batch.undoes && batch.state !== 'running';
    return h(
      'li.batch',
      { key: batch.id },
      h(
        'div.lines',
        {},
        h('div.first', {}, h('span.name', {}, summary), batch.undoes !== null && h('span.tag', {}, 'An undo')),
        h('div.second', {}, moment(batch.at)),
      ),
      h(
        'div.buttons',
        {},
        canUndo &&
          button(batch.bulk ? 'Undo…' : 'Undo', () => undo(batch), {
            whyNot: whyNoActions(),
            'aria-label': `Undo: ${summary}`,
          }),
        button('Details', () => showResult(batch), { 'aria-label': `Details: ${summary}` }),
      ),
    );
  };
  return h('ul.scroller.ruled', {}, batches.map(line));
}

// The overview: the counts, this week's change, the chart and the latest events. It stays live, so it
// has no button that changes anything.

import { signInButton } from '../dialogs/sign-in-needed.js';
import { h } from '../dom.js';
import { date, number, signed, when } from '../format.js';
import { call } from '../ipc.js';
import { button, loadFailure, pageHeader, segments } from '../parts/controls.js';
import { eventRow, groupRow } from '../parts/event-row.js';
import { icon } from '../parts/icons.js';
import { account, hooks, Loaded, network } from '../state.js';
import { describeChanges, LISTS } from '../words.js';
import { chart } from './chart.js';

/** @import { ChartPoint, ChartRange, HistoryLine, HistoryPage, ListName, Overview } from '../../ipc' */
/** @import { Child } from '../dom.js' */

/** @type {[ChartRange, string][]} */
const RANGES = [
  ['month', 'Month'],
  ['year', 'Year'],
  ['all', 'All'],
];

const RECENT_LINES = 8;

/** @param {ChartRange} range */
export const newOverview = (range) => ({
  range,
  overview: /** @type {Loaded<Overview>} */ (new Loaded()),
  recent: /** @type {Loaded<HistoryPage>} */ (new Loaded()),
});

export const save = () => account().overview.range;

/** @param {ChartRange} [saved] */
export function enter(saved) {
  account().overview = newOverview(saved ?? save());
}

export function load() {
  const { range, overview, recent } = account().overview;
  const lines = call('history', { query: {}, offset: 0, limit: RECENT_LINES });
  return Promise.all([overview.from(call('overview', { range })), recent.from(lines)]);
}

export function view() {
  const { overview, recent } = account().overview;
  const { value } = overview;
  const problem = overview.problem ?? recent.problem;
  const news = value && describeChanges(value.week);
  const period = value?.began ? `Since your first sync, on ${date(value.began)}` : 'In the last 7 days';
  const about = value ? `${period}: ${news || 'nobody came or left'}.` : '\u00a0';
  return h(
    'div.page.scroller',
    { key: 'overview' },
    pageHeader('Overview', about),
    problem && loadFailure(problem, load),
    value && recent.value && panels(value, recent.value.page.rows),
  );
}

/**
 * @param {Overview} overview
 * @param {HistoryLine[]} lines
 */
function panels({ growth, began, chart: points }, lines) {
  const choose = (/** @type {ChartRange} */ chosen) => {
    account().overview.range = chosen;
    load();
  };
  const period = began ? 'so far' : 'this week';
  const review = ['Review', icon('right')];
  return h(
    'div.panels',
    {},
    h(
      'div.cards',
      {},
      card('followers', trend(growth.followers, period)),
      card('following', trend(growth.following, period)),
      card('not-following-back', review),
      card('fans', review),
    ),
    h(
      'section.panel',
      {},
      h('header', {}, h('h2', {}, 'Followers over time'), segments('Range', RANGES, account().overview.range, choose)),
      followersOverTime(points),
    ),
    h(
      'section.panel.recent-changes',
      {},
      h(
        'header',
        {},
        h('h2', {}, 'Recent changes'),
        lines.length > 0 && button('All history', () => hooks.go('history'), { class: 'link' }),
      ),
      lines.length
        ? h('ul.events', {}, lines.map(recentLine))
        : h('p.hint', {}, 'Nothing yet. From now on, each sync records who came and who left.'),
    ),
  );
}

/**
 * Without follow dates nothing is known of the time before the first sync, so none of it is drawn.
 * @param {ChartPoint[]} points
 */
function followersOverTime(points) {
  const { lookOnly, restOnly } = network();
  const inferred = points.filter((point) => !point.recorded);
  const lacksDates = (lookOnly || restOnly) && inferred.every((point) => point.followers === 0);
  if (!lacksDates) return [chart(points)];
  const recorded = points.filter((point) => point.recorded);
  const offer = lookOnly ? [' ', signInButton({ class: 'link' }), ' to see the years before it.'] : [];
  return [
    h('p.hint', {}, 'The chart starts with your first sync, and grows from there.', offer),
    recorded.length > 1 && chart(recorded),
  ];
}

/** @param {HistoryLine} line */
function recentLine(line) {
  const { entry, group } = line;
  if (!group) return eventRow(line, { showTime: when });
  const open = () => hooks.go('history', { group: { batch: group.batch, kind: entry.kind } });
  return groupRow(line, group, { showTime: when, open });
}

/**
 * @param {number} change
 * @param {string} period
 */
function trend(change, period) {
  return change
    ? [h('span', { class: change > 0 ? 'gain' : 'loss' }, signed(change)), ` ${period}`]
    : `No change ${period}`;
}

/**
 * @param {ListName} list
 * @param {Child} foot
 */
function card(list, foot) {
  const content = [
    h('span.hint', {}, LISTS[list].title),
    ' ',
    h('span.figure', {}, number(network().counts[list])),
    ' ',
    h('span.hint.foot', {}, foot),
  ];
  return button(content, () => hooks.go(list), { class: 'card' });
}

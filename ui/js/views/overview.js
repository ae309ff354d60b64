// The overview: what happened in a period, who matters in it, and the chart. It stays live, so it has no
// button that changes anything.

import { signInButton } from '../dialogs/sign-in-needed.js';
import { h } from '../dom.js';
import { DAY, date, dateRange, githubNow, number, signed } from '../format.js';
import { call } from '../ipc.js';
import { button, loadFailure, pageHeader, segments } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { account, hooks, Loaded, network, set } from '../state.js';
import { keysOf, LISTS } from '../words.js';
import { chart } from './chart.js';
import { FEW, peoplePanel } from './overview-people.js';

/** @import { Bookmark, ListName, Movement, PeopleLimits, Period, PeriodReport } from '../../ipc' */
/** @import { Child } from '../dom.js' */
/** @typedef {'since' | keyof typeof PERIODS} Choice */
/** @typedef {{ report: PeriodReport, choice: Choice, hasNews: boolean }} Shown */

/** @satisfies {Record<string, { label: string, period: Period }>} */
const PERIODS = {
  week: { label: 'Week', period: { kind: 'days', days: 7 } },
  month: { label: 'Month', period: { kind: 'days', days: 30 } },
  year: { label: 'Year', period: { kind: 'days', days: 365 } },
  all: { label: 'All', period: { kind: 'all' } },
};

export const newOverview = () => ({
  /** What the user has picked, if anything. */
  choice: /** @type {Choice | null} */ (null),
  /** How much there was when the window was last open, before this time. */
  lastLook: /** @type {Promise<Bookmark | null> | null} */ (null),
  limits: { gained: FEW, lost: FEW },
  shown: /** @type {Loaded<Shown>} */ (new Loaded()),
});

/** Called whenever the window is in front of the user, so that the next one knows what is new. */
export function noteLook() {
  const { overview, key } = account();
  // If this fails, the overview starts with the week.
  const before = call('note_look', { account: key }).catch(() => null);
  overview.lastLook ??= before;
}

export function enter() {
  const { overview } = account();
  overview.shown.clear();
  overview.limits = { gained: FEW, lost: FEW };
}

export const load = () => account().overview.shown.from(read(account().overview));

/** @param {PeriodReport} report */
const hasChanges = ({ followers }) => followers.gained + followers.lost > 0;

/**
 * @param {ReturnType<typeof newOverview>} state
 * @returns {Promise<Shown>}
 */
async function read({ choice, lastLook, limits }) {
  const bookmark = await lastLook;
  const news = bookmark && (await call('report', { period: { kind: 'since', bookmark }, limits }));
  const hasNews = Boolean(news && hasChanges(news));
  if (news && hasNews && (choice ?? 'since') === 'since') return { report: news, choice: 'since', hasNews };
  /** @param {keyof typeof PERIODS} choice */
  const over = async (choice) => ({
    report: await call('report', { period: PERIODS[choice].period, limits }),
    choice,
    hasNews,
  });
  if (choice && choice !== 'since') return over(choice);
  const week = await over('week');
  // Every period is the same on the first day, and only the longest has the years before it in its chart.
  return isFirstDay(week.report) ? over('all') : week;
}

/** @param {PeriodReport} report */
const isFirstDay = (report) => report.startsAtFirstSync && githubNow() - report.from < DAY && !hasChanges(report);

export function view() {
  const { value, problem } = account().overview.shown;
  return h(
    'div.page.scroller.overview',
    { key: 'overview' },
    pageHeader('Overview', value ? headline(value) : '\u00a0', value && periodChoice(value)),
    problem && loadFailure(problem, load),
    value && panels(value.report),
  );
}

/** @param {Shown} shown */
function headline({ report, choice }) {
  const { from, to, followers } = report;
  if (isFirstDay(report)) return 'Your history starts with the first sync. Later ones record who came and left.';
  if (from === to && !hasChanges(report)) return `There has been no sync since ${date(to)}.`;
  const start =
    choice === 'since' ? 'Since you last looked, ' : report.startsAtFirstSync ? 'Since your first sync, ' : '';
  const { gained, lost } = followers;
  const outcome = hasChanges(report)
    ? h('strong', {}, `${number(gained)} gained, ${number(lost)} lost, ${signed(gained - lost)} net.`)
    : 'nobody came or left.';
  return [`${start}${dateRange(from, to)}: `, outcome];
}

/** @param {Shown} shown */
function periodChoice({ choice, hasNews }) {
  /** @type {[Choice, string][]} */
  const choices = keysOf(PERIODS).map((key) => [key, PERIODS[key].label]);
  // It comes and goes at the far end, so that it moves none of the others.
  if (hasNews) choices.unshift(['since', 'Since last look']);
  return segments('Period', choices, choice, (chosen) => {
    set(account().overview, { choice: chosen, limits: { gained: FEW, lost: FEW } });
    load();
  });
}

/** @param {PeriodReport} report */
function panels(report) {
  const review = ['Review', icon('right')];
  const { counts } = network();
  /** @param {'gained' | 'lost'} side */
  const people = (side) => {
    const { overview } = account();
    return peoplePanel(side, report[side], overview.limits[side], (/** @type {PeopleLimits} */ limits) => {
      overview.limits = { ...overview.limits, [side]: limits };
      load();
    });
  };
  return h(
    'div.panels',
    {},
    h(
      'div.cards',
      {},
      movementCard('followers', report.followers),
      movementCard('following', report.following),
      card('not-following-back', number(counts['not-following-back']), review),
      card('fans', number(counts.fans), review),
    ),
    hasChanges(report) && h('div.people', { key: 'people' }, people('gained'), people('lost')),
    h(
      'section.panel',
      { key: 'chart' },
      h('header', {}, h('h2', {}, 'Followers over time')),
      followersOverTime(report),
    ),
  );
}

/** @param {PeriodReport} report */
function followersOverTime({ chart: drawn, startsAtFirstSync }) {
  const { lookOnly } = network();
  const isEmpty = drawn.line.length < 2;
  const offer = lookOnly && startsAtFirstSync && [' ', signInButton({ class: 'link' }), ' to see the years before it.'];
  const text = startsAtFirstSync
    ? 'The chart starts with your first sync, and grows from there.'
    : 'The next sync adds to the chart.';
  return [(isEmpty || offer) && h('p.hint', {}, text, offer), !isEmpty && chart(drawn)];
}

/**
 * @param {ListName} list
 * @param {Movement} movement
 */
function movementCard(list, { after, gained, lost }) {
  const net = gained - lost;
  const figure = [number(after), ' ', net !== 0 && h('span.net', { class: net > 0 ? 'gain' : 'loss' }, signed(net))];
  const parts = [h('span', {}, `${number(gained)} gained,`), ' ', h('span', {}, `${number(lost)} lost`)];
  return card(list, figure, gained + lost > 0 ? parts : 'No change');
}

/**
 * @param {ListName} list
 * @param {Child} figure
 * @param {Child} foot
 */
function card(list, figure, foot) {
  const content = [
    h('span.hint', {}, LISTS[list].title),
    ' ',
    h('span.figure', {}, figure),
    ' ',
    h('span.hint.foot', {}, foot),
  ];
  return button(content, () => hooks.go(list), { class: 'card' });
}

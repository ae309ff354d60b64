// The filters of a list: the menu that adds them, and the chips that show and remove them.

import { focusSoon, h } from '../dom.js';
import { number } from '../format.js';
import { button } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { menu } from '../parts/menu.js';
import { app } from '../state.js';
import { keysOf, SIGNALS } from '../words.js';
import { list, UNFILTERED } from './list-state.js';

/** @import { SignalFilter } from '../../ipc' */
/** @import { Query } from './list-state.js' */
/** @typedef {(change: Partial<Query>) => unknown} ChangeQuery */
/** @typedef {{ label: string, chip: string, isOn: boolean, toggled: Partial<Query> }} Filter */

/** @type {['olderThan' | 'newerThan', number, string][]} */
const AGES = [
  ['newerThan', 7, 'In the last week'],
  ['olderThan', 7, 'Over a week ago'],
  ['olderThan', 30, 'Over a month ago'],
  ['olderThan', 365, 'Over a year ago'],
];

/**
 * Both bounds are inclusive.
 * @type {['minFollowers' | 'maxFollowers', number][]}
 */
const AUDIENCES = [
  ['maxFollowers', 9],
  ['maxFollowers', 99],
  ['maxFollowers', 999],
  ['minFollowers', 100],
  ['minFollowers', 1000],
];

/**
 * @param {'with' | 'without'} side
 * @returns {Filter[]}
 */
function signalFilters(side) {
  const { query } = list();
  const offered = keysOf(SIGNALS).filter((signal) => side === 'with' || signal !== 'activity-unknown');
  return offered.map((signal) => {
    const label = SIGNALS[signal].filter(app.status.settings);
    const chip = SIGNALS[signal].name;
    const isOn = query[side].includes(signal);
    const isOther = (/** @type {SignalFilter} */ other) => other !== signal;
    // Asking both for and against a signal could match nobody.
    const toggled = { with: query.with.filter(isOther), without: query.without.filter(isOther) };
    if (!isOn) toggled[side].push(signal);
    return { label, chip: side === 'with' ? chip : `Without: ${chip}`, isOn, toggled };
  });
}

/** @returns {Filter[]} */
function ageFilters() {
  return AGES.map(([bound, days, label]) => {
    const isOn = list().query[bound] === days;
    const toggled = { olderThan: null, newerThan: null, [bound]: isOn ? null : days };
    return { label, chip: `Followed ${label.toLowerCase()}`, isOn, toggled };
  });
}

/** @returns {Filter[]} */
function audienceFilters() {
  return AUDIENCES.map(([bound, count]) => {
    const isOn = list().query[bound] === count;
    const wanted = { ...list().query, [bound]: isOn ? null : count };
    // Bounds that cross could match nobody, so the newer one replaces the other.
    const isPossible = (wanted.minFollowers ?? 0) <= (wanted.maxFollowers ?? Infinity);
    const other = isPossible ? {} : { minFollowers: null, maxFollowers: null };
    const toggled = { ...other, [bound]: wanted[bound] };
    const label =
      bound === 'maxFollowers' ? `Under ${number(count + 1)} followers` : `${number(count)} followers or more`;
    return { label, chip: label, isOn, toggled };
  });
}

const groups = () => ({
  Only: signalFilters('with'),
  Without: signalFilters('without'),
  Followed: ageFilters(),
  Audience: audienceFilters(),
});
const activeFilters = () =>
  Object.values(groups())
    .flat()
    .filter((filter) => filter.isOn);

export const hasFilters = () => activeFilters().length > 0;

/** @param {ChangeQuery} changeQuery */
export function filterMenu(changeQuery) {
  const items = Object.entries(groups()).flatMap(([group, filters]) =>
    filters.map(({ label, isOn, toggled }) => ({ group, label, ticked: isOn, run: () => changeQuery(toggled) })),
  );
  return menu('filter', 'Filter', items, { class: hasFilters() && 'filtering' });
}

/**
 * A search alone needs no chip: it is in its field.
 * @param {ChangeQuery} changeQuery
 */
export function filterChips(changeQuery) {
  if (!hasFilters()) return null;
  /** @param {Partial<Query>} change */
  const remove = (change) => () => {
    changeQuery(change);
    focusSoon('#filter');
  };
  /**
   * @param {string} text
   * @param {Partial<Query>} change
   */
  const chip = (text, change) =>
    button([h('span', {}, text), icon('close')], remove(change), {
      key: text,
      class: 'chip',
      'aria-label': `Remove the filter ${text}`,
    });
  const search = list().query.search.trim();
  const chips = activeFilters().map((filter) => chip(filter.chip, filter.toggled));
  if (search) chips.unshift(chip(`“${search}”`, { search: '' }));
  return h(
    'div.chips',
    { role: 'group', 'aria-label': 'Filters' },
    chips,
    chips.length > 1 && button('Clear all', remove(UNFILTERED), { class: 'link' }),
  );
}

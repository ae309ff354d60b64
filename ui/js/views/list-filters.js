// The filters that a list offers.

import { number } from '../format.js';
import { activeFilters, signalFilters } from '../parts/filters.js';
import { offers } from './list-options.js';
import { list } from './list-state.js';

/** @import { Filter, FilterGroups } from '../parts/filters.js' */
/** @import { Query } from './list-state.js' */
/** @typedef {(change: Partial<Query>) => unknown} ChangeQuery */

/** @type {['olderThan' | 'newerThan', number, string][]} */
const AGES = [
  ['newerThan', 7, 'In the last week'],
  ['olderThan', 7, 'Over a week ago'],
  ['olderThan', 30, 'Over a month ago'],
  ['olderThan', 365, 'Over a year ago'],
  ['olderThan', 1826, 'Over 5 years ago'],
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
 * @param {ChangeQuery} changeQuery
 * @returns {Filter[]}
 */
function ageFilters(changeQuery) {
  return AGES.map(([bound, days, label]) => {
    const isOn = list().query[bound] === days;
    const toggled = { olderThan: null, newerThan: null, [bound]: isOn ? null : days };
    return { label, chip: `Followed ${label.toLowerCase()}`, isOn, toggle: () => changeQuery(toggled) };
  });
}

/**
 * @param {ChangeQuery} changeQuery
 * @returns {Filter[]}
 */
function audienceFilters(changeQuery) {
  return AUDIENCES.map(([bound, count]) => {
    const isOn = list().query[bound] === count;
    const wanted = { ...list().query, [bound]: isOn ? null : count };
    // Bounds that cross could match nobody, so the newer one replaces the other.
    const isPossible = (wanted.minFollowers ?? 0) <= (wanted.maxFollowers ?? Infinity);
    const other = isPossible ? {} : { minFollowers: null, maxFollowers: null };
    const toggled = { ...other, [bound]: wanted[bound] };
    const label =
      bound === 'maxFollowers' ? `Under ${number(count + 1)} followers` : `${number(count)} followers or more`;
    return { label, chip: label, isOn, toggle: () => changeQuery(toggled) };
  });
}

/**
 * @param {ChangeQuery} changeQuery
 * @returns {FilterGroups}
 */
export function listFilters(changeQuery) {
  const { query } = list();
  return {
    ...signalFilters(query, changeQuery, (signal) => offers(query.list, signal)),
    Followed: offers(query.list, 'age') ? ageFilters(changeQuery) : [],
    Audience: offers(query.list, 'audience') ? audienceFilters(changeQuery) : [],
  };
}

export const hasFilters = () => activeFilters(listFilters(() => {})).length > 0;

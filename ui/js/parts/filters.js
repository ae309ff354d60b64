// Filters, for the lists and History: those on signals, the menu that adds them, and the chips that show
// and remove them.

import { focusSoon, h } from '../dom.js';
import { app } from '../state.js';
import { keysOf, SIGNALS } from '../words.js';
import { button } from './controls.js';
import { icon } from './icons.js';
import { menu } from './menu.js';

/** @import { SignalFilter } from '../../ipc' */
/** @typedef {{ label: string, line?: string, chip: string, isOn: boolean, toggle: () => unknown }} Filter */
/** @typedef {Record<string, Filter[]>} FilterGroups By their heading in the menu. */
/** @typedef {{ with: SignalFilter[], without: SignalFilter[] }} Signals */

/**
 * Each signal has one line, on which it can be asked for or against.
 * @param {Signals} chosen
 * @param {(signals: Signals) => unknown} change
 * @param {(signal: SignalFilter) => boolean} [isOffered]
 * @returns {FilterGroups}
 */
export function signalFilters(chosen, change, isOffered = () => true) {
  /**
   * @param {SignalFilter} signal
   * @param {keyof Signals} side
   */
  const filter = (signal, side) => {
    const isOn = chosen[side].includes(signal);
    const isOther = (/** @type {SignalFilter} */ other) => other !== signal;
    // Asking both for and against a signal could match nobody.
    const toggled = { with: chosen.with.filter(isOther), without: chosen.without.filter(isOther) };
    if (!isOn) toggled[side].push(signal);
    const { name, filter: describe } = SIGNALS[signal];
    const words = side === 'with' ? { label: 'Only', chip: name } : { label: 'Without', chip: `Without: ${name}` };
    return { ...words, line: describe(app.status.settings), isOn, toggle: () => change(toggled) };
  };
  const signals = keysOf(SIGNALS).filter(isOffered);
  return { Signals: signals.flatMap((signal) => [filter(signal, 'with'), filter(signal, 'without')]) };
}

/** @param {FilterGroups} groups */
export const activeFilters = (groups) =>
  Object.values(groups)
    .flat()
    .filter((filter) => filter.isOn);

/** @param {FilterGroups} groups */
export function filterMenu(groups) {
  const items = Object.entries(groups).flatMap(([group, filters]) =>
    filters.map(({ label, line, isOn, toggle }) => ({ group, line, label, ticked: isOn, run: toggle })),
  );
  return menu('filter', 'Filter', items, { class: activeFilters(groups).length > 0 && 'filtering' });
}

/**
 * A search alone needs no chip: it is in its field.
 * @param {FilterGroups} groups
 * @param {{ search: string, clearSearch: () => unknown, clearAll: () => unknown }} rest
 */
export function filterChips(groups, { search, clearSearch, clearAll }) {
  /** @param {() => unknown} clear */
  const remove = (clear) => () => {
    clear();
    focusSoon('#filter');
  };
  /**
   * @param {string} text
   * @param {() => unknown} clear
   */
  const chip = (text, clear) =>
    button([h('span', {}, text), icon('close')], remove(clear), {
      key: text,
      class: 'chip',
      'aria-label': `Remove the filter ${text}`,
    });
  const chips = activeFilters(groups).map((filter) => chip(filter.chip, filter.toggle));
  if (!chips.length) return null;
  if (search.trim()) chips.unshift(chip(`“${search.trim()}”`, clearSearch));
  return h(
    'div.chips',
    { role: 'group', 'aria-label': 'Filters' },
    chips,
    chips.length > 1 && button('Clear all', remove(clearAll), { class: 'link' }),
  );
}

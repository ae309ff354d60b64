// The list on show: its query, its page, the row in focus and the selection.

import { find, focusSoon } from '../dom.js';
import { counted } from '../format.js';
import { showInPane } from '../frame/detail.js';
import { call } from '../ipc.js';
import { announce, attempt } from '../parts/toasts.js';
import { app, Loaded, redraw, set } from '../state.js';

/** @import { ListName, ListQuery, Page, Row } from '../../ipc' */

/** @type {Loaded<Page<Row>>} */
export const page = new Loaded();

export const list = {
  query: /** @type {ListQuery} */ ({ list: 'followers', search: '', signal: null, sort: 'newest' }),
  offset: 0,
  /** The accounts that a search of all GitHub found, shown in place of the list. */
  found: /** @type {number[] | null} */ (null),
  activeId: 0,
  selected: /** @type {Set<number>} */ (new Set()),
  /** Where a range starts. */
  anchorId: 0,
  /** How many accounts "Select all" left out. */
  leftOut: 0,
};

export const rows = () => page.value?.rows ?? [];

export function enterList() {
  page.clear();
  list.query = { ...list.query, list: /** @type {ListName} */ (app.place), search: '', signal: null };
  set(list, { offset: 0, found: null, activeId: 0 });
  clearSelection();
}

export async function loadList() {
  const { query, offset, found } = list;
  const place = rows().findIndex((row) => row.id === list.activeId);
  const hadFocus = Boolean(find('.rows:focus-within'));
  const request = found
    ? call('rows', { ids: found }).then((rows) => ({ rows, offset: 0, total: rows.length }))
    : call('page', { query, offset, limit: app.status.settings['page-size'] });
  const loaded = await page.from(request);
  if (!loaded) return null;
  list.offset = loaded.offset;
  if (!loaded.rows.some((row) => row.id === list.activeId)) {
    // The row that took the place of the one that left.
    const index = Math.min(Math.max(place, 0), loaded.rows.length - 1);
    activate(loaded.rows[index]?.id ?? 0);
    if (hadFocus) focusSoon(list.activeId ? '.row.active' : '#search');
  }
  return loaded;
}

/** @param {Partial<ListQuery>} change */
export async function setQuery(change) {
  // What is selected should never include rows that a filter now hides.
  if (!change.sort) clearSelection();
  set(list, { query: { ...list.query, ...change }, found: null });
  const loaded = await showPage(0);
  if (loaded) announce(counted(loaded.total, 'account'));
}

/** @param {number} offset */
export async function showPage(offset) {
  set(list, { offset, activeId: 0 });
  const loaded = await loadList();
  find('.rows')?.scrollTo(0, 0);
  return loaded;
}

export async function searchGitHub() {
  const text = list.query.search;
  const found = await attempt(call('search_github', { text }));
  if (!found || text !== list.query.search) return;
  list.found = found;
  await showPage(0);
  announce(`${counted(found.length, 'account')} found on GitHub`);
}

/** @param {number} id */
export function activate(id) {
  set(list, { activeId: id });
  showInPane(id);
}

/**
 * @param {number} id
 * @param {boolean} asRange Gives every row from the last one toggled the same state.
 */
export function toggle(id, asRange) {
  const ids = rows().map((row) => row.id);
  const to = ids.indexOf(id);
  const from = asRange && ids.includes(list.anchorId) ? ids.indexOf(list.anchorId) : to;
  select(ids.slice(Math.min(from, to), Math.max(from, to) + 1), !list.selected.has(id));
  list.anchorId = id;
}

/**
 * @param {number[]} ids
 * @param {boolean} isSelected
 */
export function select(ids, isSelected) {
  for (const id of ids) {
    if (isSelected) list.selected.add(id);
    else list.selected.delete(id);
  }
  list.leftOut = 0;
  announce(`${counted(list.selected.size, 'account')} selected`);
  redraw();
}

export async function selectAll() {
  const selection = list.found ? undefined : await attempt(call('select_all', { query: list.query }));
  if (!selection) return;
  list.selected.clear();
  select(selection.ids, true);
  list.leftOut = selection.leftOut;
}

export function clearSelection() {
  set(list, { selected: new Set(), anchorId: 0, leftOut: 0 });
}

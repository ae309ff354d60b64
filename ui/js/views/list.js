// A list: its search and menus, and what stands in when it is empty.

import { importKeepList } from '../dialogs/import.js';
import { offerSignIn } from '../dialogs/sign-in-needed.js';
import { h } from '../dom.js';
import { and, counted, number } from '../format.js';
import { call } from '../ipc.js';
import { button, pageHeader, pager, placeholder } from '../parts/controls.js';
import { exportMenu } from '../parts/export-menu.js';
import { filterChips, filterMenu } from '../parts/filters.js';
import { menu } from '../parts/menu.js';
import { personActions } from '../parts/person-actions.js';
import { searchField } from '../parts/search-field.js';
import { renewButton, staleNote, visitFailure } from '../parts/visit-controls.js';
import { app, network, whyNoGraphql } from '../state.js';
import { keysOf, LISTS } from '../words.js';
import { checkRowsInView } from './list-activity.js';
import { hasFilters, listFilters } from './list-filters.js';
import { enterResults, setFocus } from './list-focus.js';
import { keyHints } from './list-keys.js';
import { countUnplaced, limitNote, orderNote, refreshBlocked, unjudgedNotes, unreadableList } from './list-limits.js';
import { offers } from './list-options.js';
import { grid } from './list-rows.js';
import { selectionBar } from './list-selection.js';
import {
  enterList,
  list,
  listName,
  queryOfVisit,
  renewList,
  saveList,
  searchGitHub,
  setQuery,
  shownRow,
  UNFILTERED,
  visit,
} from './list-state.js';

/** @import { ExportFormat, Row, Sort } from '../../ipc' */
/** @import { Query } from './list-state.js' */

/** @type {Record<Sort, string>} */
const SORTS = {
  newest: 'Newest first',
  oldest: 'Oldest first',
  name: 'By name',
  followers: 'Most followers',
  left: 'Unfollowed you last',
  pushed: 'Longest without a push',
};

export const save = saveList;
export const renew = () => renewList().then(checkRowsInView);

/** What the detail pane says while it shows nobody. */
export const paneHint = () => (visit()?.ids.length ? 'Nobody is in focus. Click a row, or press ↓.' : '');

/**
 * What the row itself has: its buttons, or why it is dimmed.
 * @param {Row} row
 */
export function paneActions(row) {
  const left = shownRow(row.id)?.left;
  return left ? h('span.tag', {}, left.text) : personActions(row, listName(), {}, () => list().selection.drop(row.id));
}

/** @param {ReturnType<typeof save>} [saved] */
export function enter(saved) {
  enterList(saved);
  refreshBlocked();
}

export async function load() {
  await list().visits.refresh();
  await countWhatIsUnknown();
}

/** After the rows, which would otherwise wait for these. */
async function countWhatIsUnknown() {
  if (!app.status.network) return;
  checkRowsInView();
  await countUnplaced();
}

export function view() {
  const { query, found, visits } = list();
  const { title, about } = LISTS[query.list];
  const shown = visits.current;
  return h(
    'div.page',
    { key: 'list', 'data-list': shown && query.list },
    pageHeader(title, about, toolbar(), chips()),
    visitFailure(visits),
    shown?.ids.length === 0 && (unreadableList() ?? emptyState()),
    shown &&
      shown.ids.length > 0 && [
        found ? h('div.selection', {}, h('span.hint', {}, 'Found on GitHub')) : selectionBar(shown),
        grid(shown, title),
      ],
  );
}

export const notes = () => [staleNote(list().visits), limitNote(), ...unjudgedNotes(), orderNote()];

export function foot() {
  const shown = visit();
  if (!shown?.ids.length) return null;
  const turn = (/** @type {number} */ offset) => {
    list().visits.turnTo(offset);
    setFocus(shown.ids[shown.offset]);
    checkRowsInView();
  };
  return pager(
    shown.page,
    shown.pageSize,
    turn,
    totalNote() || ghostsNote() || keyHints(),
    renewButton([shown], renew),
  );
}

/** @param {Partial<Query>} change */
async function changeQuery(change) {
  if (change.sort) list().unsorted.clear();
  await setQuery(change);
  await countWhatIsUnknown();
}

function chips() {
  const [clearSearch, clearAll] = [() => changeQuery({ search: '' }), () => changeQuery(UNFILTERED)];
  return filterChips(listFilters(changeQuery), { search: list().query.search, clearSearch, clearAll });
}

function toolbar() {
  const { query } = list();
  return h(
    'div.toolbar',
    {},
    searchField('Search name, login, bio or note', query.search, (search) => changeQuery({ search }), enterResults),
    filterMenu(listFilters(changeQuery)),
    menu(
      'sort',
      SORTS[query.sort],
      keysOf(SORTS)
        .filter((sort) => offers(query.list, sort))
        .map((sort) => ({
          label: SORTS[sort],
          chosen: sort === query.sort,
          run: () => changeQuery({ sort }),
        })),
    ),
    query.list === 'kept' && button('Import…', importKeepList),
    exportMenu(exportRows),
  );
}

/**
 * What is on show, on all its pages, less the dimmed rows.
 * @param {ExportFormat} format
 */
function exportRows(format) {
  const { found } = list();
  return found
    ? call('export_accounts', { ids: found, format })
    : call('export_list', { query: queryOfVisit(), format });
}

function emptyState() {
  const { list: name, search } = list().query;
  const clear = button('Show the whole list', () => changeQuery(UNFILTERED));
  if (list().found)
    return placeholder('search', 'Nobody on GitHub matches', 'Check the spelling, or try part of the name.', clear);
  if (search.trim() || hasFilters()) {
    const searchEverywhere = search.trim() && searchGitHubButton();
    return placeholder(
      'search',
      'Nothing matches',
      `Nobody in ${LISTS[name].title} fits ${hasFilters() ? 'these filters' : 'this search'}.`,
      searchEverywhere,
      clear,
    );
  }
  const isGoodNews = LISTS[name].group === 'Review';
  return placeholder(
    isGoodNews ? 'good' : LISTS[name].icon,
    ...LISTS[name].empty,
    name === 'kept' && button('Import a list…', importKeepList),
  );
}

function searchGitHubButton() {
  const label = 'Search all of GitHub';
  if (network().lookOnly) return button(label, () => offerSignIn('search all of GitHub'));
  return button(label, searchGitHub, { class: 'primary', whyNot: whyNoGraphql() });
}

/** Why Ghosts has more rows than its count in the sidebar. */
function ghostsNote() {
  const { counts, ghosts } = network();
  const others = counts.ghosts - ghosts.following;
  if (listName() !== 'ghosts' || others <= 0) return '';
  return `The sidebar leaves out ${counted(others, 'ghost')} that only GitHub can remove.`;
}

/** Why GitHub's own total is not the length of this list. */
function totalNote() {
  const { list: name, search } = list().query;
  const { reported, ghosts, counts, unreadable, lastSync } = network();
  if (lastSync === null) return '';
  if ((name !== 'followers' && name !== 'following') || search || hasFilters() || reported[name] === counts[name])
    return '';
  const organizations = name === 'following' ? counts.organizations : 0;
  const rest = reported[name] - counts[name] - ghosts[name];
  const omitsOrganizations = organizations > 0 && rest === -organizations;
  const reasons = [
    ghosts[name] > 0 && `includes ${counted(ghosts[name], 'ghost')}`,
    omitsOrganizations && `leaves out ${counted(organizations, 'organization')}`,
    rest !== 0 &&
      !omitsOrganizations &&
      (unreadable && rest > 0 ? 'includes accounts it couldn’t describe' : 'doesn’t always match its own list'),
  ];
  return `GitHub’s count of ${number(reported[name])} ${and(reasons.filter((reason) => reason !== false))}.`;
}

// A list: its search and menus, the selection's actions, and what stands in when it is empty.

import { keep } from '../acting.js';
import { importKeepList } from '../dialogs/import.js';
import { confirmBatch } from '../dialogs/preview.js';
import { focusSoon, h, inputOf } from '../dom.js';
import { and, counted, number } from '../format.js';
import { call } from '../ipc.js';
import { button, loadFailure, pageHeader, pager, placeholder } from '../parts/controls.js';
import { exportMenu } from '../parts/export-menu.js';
import { icon } from '../parts/icons.js';
import { menu } from '../parts/menu.js';
import { app, network, whyNoActions } from '../state.js';
import { LISTS } from '../words.js';
import { activityNote, checkRowsInView, countUnknown, stopActivityCheck } from './list-activity.js';
import { grid } from './list-rows.js';
import {
  clearSelection,
  enterList,
  list,
  loadList,
  page,
  searchGitHub,
  select,
  selectAll,
  setQuery,
  showPage,
} from './list-state.js';

/** @import { Action, ListQuery, Page, Row, SignalFilter, Sort } from '../../ipc' */

/** @type {[Sort, string][]} */
const SORTS = [
  ['newest', 'Newest first'],
  ['oldest', 'Oldest first'],
  ['name', 'By name'],
  ['followers', 'Most followers'],
];

export function enter() {
  stopActivityCheck();
  enterList();
}

export async function load() {
  await Promise.all([loadList(), countUnknown()]);
  checkRowsInView();
}

export function view() {
  const { title, about } = LISTS[list.query.list];
  const shown = page.value;
  const turn = (/** @type {number} */ offset) => showPage(offset).then(checkRowsInView);
  return h(
    'div.page',
    { key: 'list', 'data-list': shown && list.query.list },
    pageHeader(title, about, toolbar()),
    activityNote(),
    page.problem && loadFailure(page.problem, load),
    shown?.total === 0 && emptyState(),
    shown &&
      shown.total > 0 && [
        list.found ? h('div.selection', {}, h('span.hint', {}, 'Found on GitHub')) : selectionBar(shown),
        grid(shown, title),
        pager(shown, app.status.settings['page-size'], turn, totalNote()),
      ],
  );
}

/** @param {Partial<ListQuery>} change */
async function changeQuery(change) {
  await Promise.all([setQuery(change), countUnknown()]);
  checkRowsInView();
}

function toolbar() {
  const { query } = list;
  /** @type {[SignalFilter | null, string, string][]} */
  const filters = [
    [null, 'Everyone', 'Filter'],
    ['left-soon', 'Left soon after you followed back', 'Left soon'],
    ['repeats', 'Followed and unfollowed repeatedly', 'Repeats'],
    ['follows-thousands', 'Follows thousands of accounts', 'Follows thousands'],
    ['inactive', `No pushes for ${counted(app.status.settings['inactive-months'], 'month')}`, 'No pushes'],
    ['activity-unknown', 'Activity unknown', 'Activity unknown'],
  ];
  const search = h('input', {
    id: 'search',
    type: 'search',
    value: query.search,
    placeholder: 'Search name, login or bio',
    'aria-label': 'Search name, login or bio',
    spellcheck: 'false',
    autocomplete: 'off',
    oninput: (/** @type {Event} */ event) => changeQuery({ search: inputOf(event).value }),
    onkeydown: (/** @type {KeyboardEvent} */ { key }) => key === 'ArrowDown' && focusSoon('.row.active'),
  });
  return h(
    'div.toolbar',
    {},
    h('div.search', {}, icon('search'), search),
    menu(
      'filter',
      filters.find(([signal]) => signal === query.signal)?.[2],
      filters.map(([signal, label]) => ({
        label,
        chosen: signal === query.signal,
        run: () => changeQuery({ signal }),
      })),
      { class: query.signal && 'filtering' },
    ),
    menu(
      'sort',
      SORTS.find(([sort]) => sort === query.sort)?.[1],
      SORTS.map(([sort, label]) => ({ label, chosen: sort === query.sort, run: () => changeQuery({ sort }) })),
    ),
    query.list === 'kept' && button('Import…', importKeepList),
    exportMenu((format) => call('export_list', { query, format })),
  );
}

/** @param {Page<Row>} page */
function selectionBar({ rows, total }) {
  const { selected, leftOut } = list;
  const onPage = rows.filter((row) => selected.has(row.id)).length;
  const checkbox = h('input', {
    type: 'checkbox',
    'aria-label': 'Select this page',
    checked: onPage === rows.length,
    indeterminate: onPage > 0 && onPage < rows.length,
    onclick: () =>
      onPage
        ? clearSelection()
        : select(
            rows.map((row) => row.id),
            true,
          ),
  });
  const why = 'left soon after a follow back, or keep following and unfollowing';
  return h(
    'div.selection',
    {},
    h('label.pick', {}, checkbox),
    selected.size > 0 && h('strong', {}, `${number(selected.size)} selected`),
    selected.size + leftOut < total
      ? button(`Select all ${number(total)}`, selectAll, { class: 'link' })
      : button('Clear', clearSelection, { class: 'link' }),
    selected.size > 0 && h('div.buttons', {}, bulkActions()),
    leftOut > 0 && h('p.hint.left-out', {}, `Left out: ${counted(leftOut, 'account')} that ${why}.`),
  );
}

function bulkActions() {
  const { list: name } = list.query;
  const ids = [...list.selected];
  /**
   * @param {Action} action
   * @param {string} label
   */
  const bulk = (action, label) =>
    button(
      `${label} ${number(ids.length)}…`,
      () => confirmBatch({ kind: 'picked', action, ids, list: name }, clearSelection),
      {
        class: action === 'unfollow' && 'danger',
        whyNot: whyNoActions(),
      },
    );
  const keepAll = (/** @type {boolean} */ kept) => () => keep(ids, kept).then(clearSelection);
  if (name === 'fans' || name === 'followers') return bulk('follow', 'Follow');
  if (name === 'ghosts') return bulk('unfollow', 'Remove');
  if (name === 'kept') return button('Stop keeping', keepAll(false));
  return [
    button('Keep', keepAll(true), { 'aria-label': `Keep ${counted(ids.length, 'account')}` }),
    bulk('unfollow', 'Unfollow'),
  ];
}

function emptyState() {
  const { list: name, search, signal } = list.query;
  const clear = button('Show the whole list', () => changeQuery({ search: '', signal: null }));
  if (list.found)
    return placeholder('search', 'Nobody on GitHub matches', 'Check the spelling, or try part of the name.', clear);
  if (search.trim() || signal) {
    const searchEverywhere =
      search.trim() &&
      button('Search all of GitHub', searchGitHub, { class: 'primary', whyNot: network().obstacle?.cause });
    return placeholder(
      'search',
      'Nothing matches',
      `Nobody in ${LISTS[name].title} fits ${signal ? 'this filter' : 'this search'}.`,
      searchEverywhere,
      clear,
    );
  }
  const isGoodNews = ['not-following-back', 'fans', 'ghosts'].includes(name);
  return placeholder(
    isGoodNews ? 'good' : LISTS[name].icon,
    ...LISTS[name].empty,
    name === 'kept' && button('Import a list…', importKeepList),
  );
}

/** Why GitHub's own total is not the length of this list. */
function totalNote() {
  const { list: name, search, signal } = list.query;
  const { reported, ghosts, counts, unreadable } = network();
  if ((name !== 'followers' && name !== 'following') || search || signal || reported[name] === counts[name]) return '';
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

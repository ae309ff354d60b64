// The rows of a list.

import { h } from '../dom.js';
import { counted, daysAgo, fullDate } from '../format.js';
import { openPerson } from '../frame/detail.js';
import { avatar, nameAndLogin } from '../parts/controls.js';
import { personActions } from '../parts/person-actions.js';
import { noteLine, rowTags } from '../parts/signal-tag.js';
import { account, app, whyNoActions } from '../state.js';
import { undoButton } from '../undoing.js';
import { HISTORY_KINDS } from '../words.js';
import { checkRowsInView } from './list-activity.js';
import { currentPlace, setFocus } from './list-focus.js';
import { onListKey } from './list-keys.js';
import { isSelectable, list, listName, shownRow, visit } from './list-state.js';

/** @import { Row } from '../../ipc' */
/** @import { Tree } from '../dom.js' */
/** @import { Visit } from '../visit.js' */
/** @import { Reason } from './list-reasons.js' */

/**
 * The rows last drawn, by everything that their looks depend on, so that moving through 500 of
 * them redraws two.
 * @type {Map<string, Tree>}
 */
let rowCache = new Map();

/**
 * @param {Visit<Row>} shown
 * @param {string} label
 */
export function grid(shown, label) {
  const { found, focusId, selection } = list();
  const { rows: ids, offset, total } = shown.page;
  const props = {
    key: offset,
    role: 'grid',
    tabindex: -1,
    'aria-label': label,
    'aria-multiselectable': !found,
    'aria-rowcount': total,
    onscroll: checkRowsInView,
    onkeydown: (/** @type {KeyboardEvent} */ event) => onListKey(event, shown),
  };
  const shared = [account().key, label, Boolean(found), whyNoActions(), app.status.settings['show-avatars']];
  const tabStop = currentPlace();
  const before = rowCache;
  rowCache = new Map();
  const rows = ids.map((id, index) => {
    const place = offset + index;
    // Only one row is in the tab order, so that Tab leaves a long list in a few steps.
    const state = { place, isActive: id === focusId, tabindex: place === tabStop ? 0 : -1 };
    const read = shownRow(id);
    if (!read) return unreadRow(id, state, shown.row(id) === null);
    // Its Undo belongs to one decision, so it is not kept for the next draw.
    if (read.left) return rowView(read.row, state, read.left);
    const looks = [
      read.row,
      state,
      selection.ids.has(id),
      isSelectable(id),
      account().failures.get(id),
      datedFacts(read.row),
      shared,
    ];
    const cacheKey = JSON.stringify(looks);
    const tree = before.get(cacheKey) ?? rowView(read.row, state, null);
    rowCache.set(cacheKey, tree);
    return tree;
  });
  return h('div.rows', props, rows);
}

/** @typedef {{ place: number, isActive: boolean, tabindex: number }} RowState */

/**
 * @param {number} id
 * @param {RowState} state
 */
function rowProps(id, { place, isActive, tabindex }) {
  return { key: id, role: 'row', tabindex, 'data-id': id, 'aria-rowindex': place + 1, class: isActive && 'active' };
}

/**
 * Holds the place of a row in the moment between turning to its page and reading it.
 * @param {number} id
 * @param {RowState} state
 * @param {boolean} isMissing
 */
function unreadRow(id, state, isMissing) {
  const text = isMissing ? 'This account is no longer stored.' : h('span.visually-hidden', {}, 'Loading');
  return h('div.row.unread', rowProps(id, state), h('div.who.hint', { role: 'gridcell' }, text));
}

/**
 * @param {Row} row
 * @param {RowState} state
 * @param {Reason | null} left
 */
function rowView(row, state, left) {
  const { id, login } = row;
  const { found, selection } = list();
  const { tabindex } = state;
  const isSelected = selection.ids.has(id) && !left;
  /** @param {MouseEvent} event */
  const pick = (event) => {
    event.stopPropagation();
    setFocus(id);
    list().selection.toggle(/** @type {Visit<Row>} */ (visit()), id, event.shiftKey);
  };
  /** @param {MouseEvent} event */
  const onclick = (event) => {
    if (event.target instanceof Element && event.target.closest('button, .pick')) return;
    if ((event.shiftKey || event.ctrlKey || event.metaKey) && !found) return pick(event);
    setFocus(id);
    openPerson(id, row);
  };
  const onChoose = () => {
    setFocus(id);
    list().selection.drop(id);
  };
  const checkbox = h('input', {
    type: 'checkbox',
    checked: isSelected,
    disabled: !isSelectable(id),
    tabindex: -1,
    'aria-label': `Select ${login}`,
    onclick: pick,
  });
  // The Undo stands beside the reason, so the second half of a double click on a button cannot reach it.
  const second = left
    ? h('div.second.outcome', {}, h('span', {}, left.text), undoButton(row, left.fact, { tabindex }))
    : secondLine(row);
  return h(
    left ? 'div.row.gone' : 'div.row',
    { ...rowProps(id, state), onclick, 'aria-selected': found ? undefined : isSelected },
    !found && h('div', { role: 'gridcell' }, h('label.pick', {}, checkbox)),
    h(
      'div.who',
      { role: 'gridcell' },
      avatar(row),
      h('div.lines', {}, h('div.first', {}, nameAndLogin(row), h('span.tags', {}, !left && tags(row))), second),
    ),
    !left && h('div.buttons', { role: 'gridcell' }, personActions(row, listName(), { tabindex }, onChoose)),
  );
}

/**
 * However the keyboard comes to be in a row, that row is the one in focus.
 * @param {FocusEvent} event
 */
function onFocusIn({ target }) {
  const id = target instanceof Element && target.closest('.row')?.getAttribute('data-id');
  if (id) setFocus(Number(id));
}
document.addEventListener('focusin', onFocusIn);

/** @param {Row} row */
function tags(row) {
  const name = listName() ?? 'found';
  const isMixed = ['following', 'kept', 'noted', 'found'].includes(name);
  const facts = [
    row.queued && !row.pending && 'Queued',
    row.possibleGhost && 'Possible ghost',
    row.kept && name !== 'kept' && 'Kept',
    row.dismissed && name !== 'dismissed' && !row.youFollow && 'Dismissed',
    row.blocked && name !== 'blocked' && 'Blocked',
    row.organization && isMixed && 'Organization',
    row.followsYou && isMixed && 'Follows you',
  ];
  const factTags = facts.flatMap((fact) => (fact ? h('span.tag', {}, fact) : []));
  return rowTags(factTags, row.ghost ? [] : row.signals);
}

/** @param {Row} row */
function secondLine(row) {
  const { id, ghost, followers, bio, note, followsYou, youFollow } = row;
  const failure = account().failures.get(id)?.text;
  if (failure) return h('div.second.loss', { title: failure }, failure);
  if (ghost) return h('div.second', {}, note ? noteLine(note) : describeGhost(youFollow, followsYou));
  const facts = [
    // First, since a narrow row has room for little else.
    note && noteLine(note),
    ...datedFacts(row).map(({ at, text, tone }) => h('span', { class: tone, title: fullDate(at) }, text)),
    followers !== null && counted(followers, 'follower'),
    !note && bio && h('bdi', {}, bio),
  ].filter(Boolean);
  return h(
    'div.second',
    {},
    facts.map((fact, index) => [index > 0 && ' · ', fact]),
  );
}

/**
 * When they unfollowed the user, and the other dates that bear on a decision, a filter or the order.
 * @param {Row} row
 */
function datedFacts({ unfollowedYouAt, lastPush, listDate, recent }) {
  const { list: name, sort, olderThan, newerThan } = list().query;
  const ageMatters =
    ['not-following-back', 'fans', 'following'].includes(name) || olderThan !== null || newerThan !== null;
  const facts = [
    unfollowedYouAt !== null && { what: 'Unfollowed you', at: unfollowedYouAt, tone: 'loss' },
    sort === 'pushed' && lastPush.state === 'at' && { what: 'Pushed', at: lastPush.at, tone: '' },
    ageMatters &&
      listDate && { what: HISTORY_KINDS[listDate.kind].name, at: listDate.at, tone: recent ? 'recent' : '' },
  ];
  return facts.flatMap((fact) => (fact ? { ...fact, text: `${fact.what} ${daysAgo(fact.at)}` } : []));
}

/**
 * @param {boolean} youFollow
 * @param {boolean} followsYou
 */
function describeGhost(youFollow, followsYou) {
  if (youFollow) return 'You still follow this account';
  if (followsYou) return 'Still counted among your followers; only GitHub can remove it';
  return 'No longer on GitHub';
}

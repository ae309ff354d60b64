// One line of history, with who the person is today.

import { editNote } from '../dialogs/note.js';
import { h } from '../dom.js';
import { counted, duration, moment } from '../format.js';
import { openPerson } from '../frame/detail.js';
import { plainLetterOf } from '../keys.js';
import { HISTORY_KINDS } from '../words.js';
import { avatar, button, nameAndLogin } from './controls.js';
import { icon } from './icons.js';
import { noteLine, rowTags } from './signal-tag.js';

/** @import { HistoryEntry, HistoryLine } from '../../ipc' */
/** @import { Child } from '../dom.js' */
/** @typedef {{ showTime: (at: number) => string, actions?: Child, undo?: Child, hasLeft?: boolean }} Options */

/**
 * @param {HistoryLine} line
 * @param {Options} options
 */
export function eventRow(line, { showTime, actions, undo, hasLeft }) {
  const { id, login, at } = line.entry;
  const content = [
    avatar(line.row ?? line.entry),
    h('span.lines', {}, h('span.sentence', {}, sentence(line.entry)), about(line)),
  ];
  const subject = { id, login, note: line.note };
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    if (plainLetterOf(event) !== 'n') return;
    event.preventDefault();
    editNote(line.row ?? subject);
  };
  return h(
    'li',
    { key: line.id },
    h(
      'div.event-line',
      { 'data-id': id, class: hasLeft && 'gone', onkeydown },
      line.new && h('span.new-mark', { role: 'img', 'aria-label': 'New', title: 'New since you last looked' }),
      button(content, () => openPerson(id, line.row ?? subject), { class: 'event' }),
      actions,
      undo || h('time', { title: moment(at) }, showTime(at)),
    ),
  );
}

/**
 * The follower count, the note and the tags that their row in a list has.
 * @param {HistoryLine} line
 */
function about({ entry, row, note }) {
  const { followers, signals } = row?.ghost ? { followers: null, signals: [] } : entry;
  const facts = [followers !== null && h('span', {}, counted(followers, 'follower')), note && noteLine(note)];
  const tags = rowTags([], signals);
  return (facts.some(Boolean) || tags.length > 0) && h('span.second.about', {}, facts, h('span.tags', {}, tags));
}

/**
 * A bulk action of the user's own.
 * @param {HistoryLine} line
 * @param {NonNullable<HistoryLine['group']>} group
 * @param {Options & { open: () => unknown, isOpen: boolean, members: Child }} options
 */
export function groupRow(line, group, { showTime, open, isOpen, members, hasLeft }) {
  const { kind, at } = line.entry;
  const whom = counted(group.count, kind === 'you-removed' ? 'follower' : 'account');
  const content = [
    h('span.avatar.ghost', {}, icon('people')),
    h('span.sentence', {}, h('span', {}, `${HISTORY_KINDS[kind].name} `, h('strong', {}, whom))),
    icon('down'),
  ];
  return h(
    'li',
    { key: line.id },
    h(
      'div.event-line',
      { class: hasLeft && 'gone' },
      button(content, open, { class: 'event group', 'aria-expanded': isOpen }),
      h('time', { title: moment(at) }, showTime(at)),
    ),
    members,
  );
}

/**
 * Each part is an element of its own, so that in a narrow line the name gives way and the verb stays.
 * @param {HistoryEntry} entry
 * @returns {NonNullable<Child>}
 */
function sentence({ at, kind, login, name, previousLogin, since }) {
  const who = nameAndLogin({ login, name });
  const words = (/** @type {string} */ text, tone = '') => h('span.verb', { class: tone }, text);
  const rest = (/** @type {string} */ text) => h('span.rest', {}, text);
  switch (kind) {
    case 'followed-you':
      return [...who, ' ', words('followed you', 'gain')];
    case 'unfollowed-you':
      return [...who, ' ', words('unfollowed you', 'loss'), ' ', since ? rest(`after ${duration(at - since)}`) : null];
    case 'account-gone':
      return [...who, ' ', words('is no longer on GitHub')];
    case 'account-back':
      return [...who, ' ', words('is back on GitHub')];
    case 'renamed':
      return [h('span.name', {}, login), ' ', words('was renamed'), ' ', rest(`from ${previousLogin}`)];
    case 'you-removed':
      return [words('You removed'), ' ', ...who, ' ', rest('from your followers')];
    case 'you-followed':
    case 'you-unfollowed':
    case 'you-blocked':
    case 'you-unblocked':
      return [words(HISTORY_KINDS[kind].name), ' ', ...who];
  }
}

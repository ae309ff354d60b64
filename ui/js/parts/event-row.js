// One history event, as the overview and History show it.

import { h } from '../dom.js';
import { duration, moment } from '../format.js';
import { openPerson } from '../frame/detail.js';
import { avatar, button } from './controls.js';

/** @import { HistoryEntry } from '../../ipc' */

/**
 * @param {HistoryEntry} entry
 * @param {(at: number) => string} showTime
 */
export function eventRow(entry, showTime) {
  const { id, at, kind, login, name, previousLogin, since } = entry;
  const who = [h('bdi.name', {}, name ?? login), name && ' ', name && h('span.login', {}, login)];
  const sentence = {
    'followed-you': [...who, ' ', h('span.gain', {}, 'followed you')],
    'unfollowed-you': [
      ...who,
      ' ',
      h('span.loss', {}, 'unfollowed you'),
      since ? ` after ${duration(at - since)}` : '',
    ],
    'account-gone': [...who, ' is no longer on GitHub'],
    renamed: [h('span.name', {}, login), ` was renamed from ${previousLogin}`],
    'you-followed': ['You followed ', ...who],
    'you-unfollowed': ['You unfollowed ', ...who],
  }[kind];
  const content = [
    avatar(entry, 'small'),
    h('span.sentence', {}, sentence),
    h('time', { title: moment(at) }, showTime(at)),
  ];
  return h(
    'li',
    { key: `${kind} ${id} ${at}` },
    button(content, () => openPerson(id), { class: 'event' }),
  );
}

// The overview's newcomers and leavers, each with the reason why they are worth a look.

import { h } from '../dom.js';
import { counted, duration, moment, number, when } from '../format.js';
import { openPerson } from '../frame/detail.js';
import { avatar, button, nameAndLogin } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { noteLine } from '../parts/signal-tag.js';
import { hooks } from '../state.js';

/** @import { FollowerChange, HistoryKind, People, PeopleLimits, Tie } from '../../ipc' */
/** @import { Leaf } from '../dom.js' */

/** @type {PeopleLimits} */
export const FEW = { named: 4, folded: 0 };
/** Anyone past this many is in History. */
const MANY = 100;

const SIDES = {
  gained: { title: 'Gained', tone: 'gain', nobody: 'Nobody new.' },
  lost: { title: 'Lost', tone: 'loss', nobody: 'Nobody left.' },
};

/** @type {Record<Tie, string>} */
const TIES = {
  followed: 'You follow them',
  kept: 'On your keep list',
  starred: 'You starred their work',
  noted: 'You wrote a note',
};

/**
 * A plain follow needs no words under its heading.
 * @type {Partial<Record<HistoryKind, string>>}
 */
const KINDS = {
  'unfollowed-you': 'Unfollowed',
  'account-gone': 'Gone from GitHub',
  'account-back': 'Back on GitHub',
  'you-removed': 'Removed by you',
};

/**
 * @param {keyof typeof SIDES} side
 * @param {People} people
 * @param {PeopleLimits} limits
 * @param {(limits: PeopleLimits) => void} setLimits
 */
export function peoplePanel(side, { named, folded, namedCount, foldedCount }, limits, setLimits) {
  const { title, tone, nobody } = SIDES[side];
  const isLong = limits.named > FEW.named;
  const isOpen = limits.folded > 0;
  const more = Math.min(namedCount, MANY) - FEW.named;
  const toggleLength = () => setLimits({ ...limits, named: isLong ? FEW.named : MANY });
  const foldedLine = [
    h('span.avatar.ghost', {}, icon('people')),
    h(
      'span.sentence',
      {},
      h('span', {}, counted(foldedCount, 'account that follows', 'accounts that follow'), ' thousands'),
    ),
    icon('down'),
  ];
  const toggleFolded = () => setLimits({ ...limits, folded: isOpen ? 0 : MANY });
  return h(
    'section.panel',
    { class: side },
    h(
      'header',
      {},
      h(
        'h2',
        {},
        `${title} `,
        h('span', { class: namedCount + foldedCount > 0 ? tone : 'hint' }, number(namedCount + foldedCount)),
      ),
      more > 0 && button(isLong ? 'Show fewer' : `Show ${number(more)} more`, toggleLength, { class: 'link' }),
    ),
    namedCount + foldedCount === 0 && h('p.hint', {}, nobody),
    h('ul.events', {}, named.map(personLine), isLong && restInHistory(namedCount - MANY)),
    foldedCount > 0 &&
      h(
        'div.event-line.folded',
        {},
        button(foldedLine, toggleFolded, { class: 'event group', 'aria-expanded': isOpen }),
      ),
    isOpen && h('ul.events.members', {}, folded.map(personLine), restInHistory(foldedCount - MANY)),
  );
}

/** @param {number} count */
function restInHistory(count) {
  const link = button(`${number(count)} more in History`, () => hooks.go('history'), { class: 'link' });
  return count > 0 && h('li.rest', { key: 'rest' }, link);
}

/** @param {FollowerChange} change */
function personLine(change) {
  const { row, at } = change;
  const content = [
    avatar(row),
    h(
      'span.lines',
      {},
      h('span.first', {}, nameAndLogin(row)),
      h(
        'span.second',
        {},
        reasons(change).map((reason, index) => [index > 0 && ' · ', reason]),
      ),
    ),
  ];
  return h(
    'li',
    { key: `${row.id}-${at}` },
    h(
      'div.event-line',
      { 'data-id': row.id },
      button(content, () => openPerson(row.id, row), { class: 'event' }),
      h('time', { title: moment(at) }, when(at)),
    ),
  );
}

/**
 * What puts them in their place comes first, since a narrow line has room for little else.
 * @param {FollowerChange} change
 * @returns {Leaf[]}
 */
function reasons({ kind, row, tie, followedFor }) {
  const what = kind ? KINDS[kind] : 'Left';
  return [
    tie && h('span.tie', {}, tie === 'noted' && row.note ? noteLine(row.note) : TIES[tie]),
    what && (followedFor === null ? what : `${what} after ${duration(followedFor)}`),
    followedFor === null && row.followers !== null && !row.ghost && counted(row.followers, 'follower'),
  ].filter(Boolean);
}

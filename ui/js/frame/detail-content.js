// What the detail pane says about someone: who they are, and what has passed between you.

import { blockingItems } from '../blocking.js';
import { h } from '../dom.js';
import { compact, counted, date, fromNow, monthAndYear, number } from '../format.js';
import { avatar, linkButton } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { moreMenu } from '../parts/menu.js';
import { signalTag } from '../parts/signal-tag.js';
import { describeSignal, SIGNALS } from '../words.js';
import { noteAction, starredWork, yourNote, yourReplacedNotes } from './detail-yours.js';

/** @import { HistoryEntry, Person, Profile, Repository, Row } from '../../ipc' */
/** @import { Child } from '../dom.js' */

/**
 * The buttons come straight after the name, and whatever arrives late comes after every button, so
 * that nothing moves one that the pointer is on its way to.
 * @param {Row} row
 * @param {Person | null} person The rest, once it has been read.
 * @param {{ actions: Child, whyNoProfile: string }} options
 */
export function details(row, person, { actions, whyNoProfile }) {
  const { login, name, bio, followers, following, ghost } = row;
  const tags = [
    row.organization && 'Organization',
    row.kept && 'Kept',
    row.dismissed && 'Dismissed',
    row.blocked && 'Blocked',
  ];
  return h(
    'div',
    { key: row.id, 'data-person': row.id },
    avatar(row, 'large'),
    h('h2', {}, h('bdi', {}, name ?? login)),
    h('p.login', {}, name ? login : ''),
    h(
      'div.buttons',
      {},
      !ghost && linkButton(['Open on GitHub', icon('external')], { to: 'profile', login }),
      personMenu(row),
    ),
    actions && h('div.buttons.actions', {}, actions),
    yourNote(row),
    person && yourReplacedNotes(person),
    bio && h('p.bio', { dir: 'auto' }, bio),
    ghost && h('p.facts', {}, 'This account was deleted or suspended: its profile page no longer exists.'),
    h(
      'p.facts',
      {},
      followers !== null &&
        !ghost &&
        h(
          'span',
          {},
          h('strong', {}, number(followers)),
          ` ${followers === 1 ? 'follower' : 'followers'} · `,
          h('strong', {}, number(following ?? 0)),
          ' following',
        ),
      tags.map((tag) => (tag ? h('span.tag', {}, tag) : null)),
    ),
    person && sections(row, person, whyNoProfile),
  );
}

/**
 * @param {Row} row
 * @param {Person} person
 * @param {string} whyNoProfile
 */
function sections(row, person, whyNoProfile) {
  const { profile, history } = person;
  // The note and the stars have places of their own.
  const signals = row.signals.filter(({ kind }) => SIGNALS[kind].tone !== 'good');
  const signalLines = signals.map((it) => h('li', {}, signalTag(it), h('p.hint', {}, describeSignal(it).reason)));
  return [
    Boolean(row.starred) && section('You starred their work', starredWork(person)),
    signals.length > 0 && section('Worth knowing', h('ul.signals', {}, signalLines)),
    section('Between you', between(row, history)),
    !row.ghost && section('On GitHub', profile ? profileFacts(row.login, profile) : h('p.hint', {}, whyNoProfile)),
  ];
}

/**
 * @param {string} login
 * @param {Profile} profile
 */
function profileFacts(login, { company, location, joinedAt, repositoryCount, repositories }) {
  const place = [company, location].filter(Boolean).join(' · ');
  const joined =
    joinedAt && `Joined ${monthAndYear(joinedAt)} · ${counted(repositoryCount, 'repository', 'repositories')}`;
  const pushed = repositories.map((it) => repository(login, it));
  return [
    place && h('p.hint', {}, h('bdi', {}, place)),
    joined ? h('p.hint', {}, joined) : null,
    pushed.length > 0
      ? h('ul.repositories', { 'aria-label': 'Recently pushed' }, pushed)
      : h('p.hint', {}, 'No public repositories.'),
  ];
}

/** @param {Row} row */
function personMenu(row) {
  const { id, login, ghost, organization, blocked, followsYou } = row;
  const whom = { count: 1, ids: () => [id], list: null, canRemove: followsYou };
  const blocking = ghost || organization || blocked ? [] : blockingItems(whom);
  const items = blocking.map((item, index) => ({ ...item, startsGroup: index === 0 }));
  return moreMenu('more-for-person', login, [noteAction(row), ...items]);
}

/**
 * @param {string} title
 * @param {Child} content
 */
function section(title, content) {
  return h('section', { key: title }, h('h3', {}, title), content);
}

/**
 * History, and before it the follows that date from before the first sync.
 * @param {Row} row
 * @param {HistoryEntry[]} history
 */
function between(row, history) {
  const steps = history.map(({ kind, at, previousLogin }) => ({ kind, at, previousLogin, isExact: true }));
  /** @type {[HistoryEntry['kind'], HistoryEntry['kind'], number | null, boolean][]} */
  const follows = [
    ['followed-you', 'unfollowed-you', row.followsYouSince, row.followsYouDated],
    ['you-followed', 'you-unfollowed', row.youFollowSince, row.youFollowDated],
  ];
  for (const [began, ended, since, dated] of follows) {
    const first = history.filter(({ kind }) => kind === began || kind === ended).at(-1);
    const at = first ? first.kind === ended && first.since : since;
    if (at) steps.push({ kind: began, at, previousLogin: null, isExact: Boolean(first) || dated });
  }
  const step = (/** @type {(typeof steps)[number]} */ { kind, at, previousLogin, isExact }) => {
    const text = {
      'followed-you': 'Followed you',
      'unfollowed-you': 'Unfollowed you',
      'account-gone': 'Left GitHub',
      'account-back': 'Came back to GitHub',
      renamed: `Renamed from ${previousLogin}`,
      'you-followed': 'You followed',
      'you-unfollowed': 'You unfollowed',
      'you-removed': 'You removed them',
      'you-blocked': 'You blocked',
      'you-unblocked': 'You unblocked',
    }[kind];
    return h(
      'li',
      { class: kind },
      h('span', {}, text, h('span.hint', {}, ` · ${isExact ? '' : 'first seen '}${date(at)}`)),
    );
  };
  return steps.length
    ? h('ul.timeline', {}, steps.sort((a, b) => b.at - a.at).map(step))
    : h('p.hint', {}, 'Nothing yet.');
}

/**
 * @param {string} login
 * @param {Repository} repository
 */
function repository(login, { name, description, language, stars, pushedAt }) {
  const starred = stars > 0 && h('span', { title: counted(stars, 'star') }, icon('star'), compact(stars));
  return h(
    'li',
    {},
    linkButton(name, { to: 'repository', login, name }, { class: 'link' }),
    description && h('p', { dir: 'auto' }, description),
    h(
      'p.hint.meta',
      {},
      language && h('span', {}, language),
      starred,
      pushedAt !== null && h('span', {}, fromNow(pushedAt)),
    ),
  );
}

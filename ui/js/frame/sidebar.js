// The account switcher, the places with their counts, and the sync button.

import { blocksExist } from '../blocking.js';
import { signInButton } from '../dialogs/sign-in-needed.js';
import { confirmSignOut } from '../dialogs/sign-out.js';
import { h } from '../dom.js';
import { fromNow, moment, number } from '../format.js';
import { call } from '../ipc.js';
import { avatar, button } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { menu } from '../parts/menu.js';
import { attempt } from '../parts/toasts.js';
import { account, app, beginSignIn, hasEarlyLists, hasFirstSyncStopped, hooks, network, set } from '../state.js';
import { keysOf, LIST_GROUPS, LISTS } from '../words.js';

/** @import { ListName, SyncMode } from '../../ipc' */
/** @import { Leaf } from '../dom.js' */
/** @import { IconName } from '../parts/icons.js' */
/** @import { Place } from '../state.js' */

/** @param {SyncMode} [mode] */
export function syncNow(mode = 'auto') {
  account().notices.wasSyncAskedFor = true;
  return attempt(call('sync', { mode }));
}

/** @param {string} key */
export const switchAccount = (key) => attempt(call('switch_account', { key })).then(hooks.refresh);

/** @param {boolean} on */
export async function setDemo(on) {
  await attempt(call('set_demo', { on }));
  app.signingIn = null;
  await hooks.refresh();
}

export function sidebar() {
  const { sync, newHistory, lookOnly } = network();
  return [
    h(
      'nav.sidebar',
      { 'aria-label': 'Main' },
      accountMenu(),
      lookOnly && h('p.look-only', {}, 'Looking only', signInButton({ class: 'link' })),
      h(
        'div.places',
        {},
        place('overview', 'chart', 'Overview'),
        place('history', 'clock', 'History', newHistory > 0 && account().place !== 'history' && newCount(newHistory)),
        LIST_GROUPS.map(group),
      ),
      place('settings', 'sliders', 'Settings'),
      button([icon('sync'), sync ? 'Syncing…' : 'Sync now'], () => syncNow(), {
        class: `sync ${sync ? 'busy' : ''}`,
        whyNot: Boolean(sync) && 'A sync is running',
      }),
      freshness(),
      releaseNotice(),
    ),
    h('div.scrim', { onclick: () => set(app, { sidebarOpen: false }) }),
  ];
}

function accountMenu() {
  const { accounts, demo, tokenFromEnvironment } = app.status;
  const [me] = accounts;
  const handle = (/** @type {typeof me} */ { login, host }) =>
    host === 'github.com' || demo ? `@${login}` : `${login} on ${host}`;
  const label = [
    avatar(me),
    h('span.lines', {}, h('bdi.name', {}, me.name ?? me.login), h('span.login', {}, handle(me))),
  ];
  const switches = accounts.map((other) => ({
    label: handle(other),
    chosen: other === me,
    run: () => other === me || switchAccount(other.key),
  }));
  const items = [
    ...switches,
    demo && { label: 'Leave the demo', startsGroup: true, run: () => setDemo(false) },
    !tokenFromEnvironment && { label: 'Add an account…', startsGroup: true, run: () => beginSignIn('new-account') },
    !tokenFromEnvironment && { label: me.lookOnly ? 'Remove this account…' : 'Sign out…', run: confirmSignOut },
  ];
  return menu('account', label, items, { class: 'quiet account' });
}

/** @param {typeof LIST_GROUPS[number]} title */
function group(title) {
  const hasBlocked = blocksExist() || network().counts.blocked > 0;
  const lists = keysOf(LISTS).filter((list) => LISTS[list].group === title && (list !== 'blocked' || hasBlocked));
  const places = lists.map((list) => place(list, LISTS[list].icon, LISTS[list].title, listCount(list)));
  return h('div', { role: 'group', 'aria-label': title }, h('div.group-title', { 'aria-hidden': true }, title), places);
}

/**
 * Only a complete list has a count.
 * @param {ListName} list
 */
function listCount(list) {
  const { counts, ghosts, lastSync, loading, lookOnly, restOnly, blocking, possibleGhosts } = network();
  // Only GitHub can remove a ghost that merely follows the user, so it is nothing to review.
  const count = list === 'ghosts' ? ghosts.following : counts[list];
  if (hasEarlyLists() && loading.includes(list))
    return h('span.count', {}, hasFirstSyncStopped() ? 'not read' : 'loading');
  if (list === 'ghosts' && lastSync !== null && possibleGhosts > 0)
    return h('span.count', {}, `${count ? `${number(count)}, ` : ''}${number(possibleGhosts)} to check`);
  const isUnreadable =
    (list === 'ghosts' && (lookOnly || restOnly)) || (list === 'blocked' && blocking !== 'available');
  const isUnknown = (lastSync === null && !hasEarlyLists()) || (isUnreadable && counts[list] === 0);
  return h('span.count', {}, isUnknown ? '' : number(count));
}

/** @param {number} count */
function newCount(count) {
  return h('span.count.new', {}, number(count), h('span.visually-hidden', {}, ' new'));
}

function releaseNotice() {
  const { release } = app.status;
  if (!release) return null;
  const label = [`Version ${release.version} is out`, icon('external')];
  return button(label, () => attempt(call('open_release')), { class: 'link release' });
}

/**
 * @param {Place} target
 * @param {IconName} name
 * @param {string} title
 * @param {Leaf} [count]
 */
function place(target, name, title, count) {
  return button([icon(name), h('span.label', {}, title), ' ', count], () => hooks.go(target), {
    class: 'quiet place',
    'data-place': target,
    'aria-current': account().place === target ? 'page' : undefined,
  });
}

function freshness() {
  const { lastSync, nextSync, obstacle, sync } = network();
  if (hasFirstSyncStopped()) return h('p.freshness', {}, 'The first sync has stopped');
  if (network().awaitsDetails) return h('p.freshness', {}, 'Details are still loading');
  if (lastSync === null)
    return h('p.freshness', {}, hasEarlyLists() ? 'Followers are still loading' : 'Not synced yet');
  const upcoming = nextSync !== null && nextSync > Date.now() && !obstacle && !sync;
  const text = `Synced ${fromNow(Math.min(lastSync, Date.now()))}${upcoming ? ` · next ${fromNow(nextSync)}` : ''}`;
  return h('p.freshness', { title: `Last synced ${moment(lastSync)}` }, text);
}

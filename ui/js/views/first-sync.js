// What stands in for the overview, and for each list that the first sync has not completed.

import { signInButton } from '../dialogs/sign-in-needed.js';
import { h } from '../dom.js';
import { duration, number } from '../format.js';
import { recoveryButton } from '../frame/banners.js';
import { syncNow } from '../frame/sidebar.js';
import { cancelSyncButton, fraction, progressBar, syncSummary, timeLeftOrWait } from '../frame/work-bar.js';
import { button, pageHeader, placeholder } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { account, hasEarlyLists, hooks, network } from '../state.js';
import { LISTS } from '../words.js';

/** @import { ListName, SyncProgress, Tally } from '../../ipc' */

export const firstSync = {
  enter() {},
  async load() {},
  view: () => h('div.page.scroller', { key: 'first-sync' }, pageHeader(title(), ''), state()),
};

function title() {
  if (!hasEarlyLists()) return 'Welcome';
  return LISTS[/** @type {ListName} */ (account().place)]?.title ?? 'Overview';
}

function state() {
  const { sync, obstacle, syncProblem } = network();
  const problem = obstacle ?? syncProblem;
  if (sync) return progress(sync);
  if (problem)
    return placeholder(
      'alert',
      'The first sync didn’t finish',
      `${problem.cause} ${problem.next}`,
      recoveryButton(problem),
      readyListButton(),
    );
  return placeholder(
    'people',
    stoppedTitle(),
    'A sync that was stopped carries on from where it was.',
    button('Sync now', () => syncNow(), { class: !hasEarlyLists() && 'primary' }),
    readyListButton(),
  );
}

function stoppedTitle() {
  if (network().awaitsDetails) return 'Follow dates, details and ghosts are not read yet';
  return hasEarlyLists() ? 'Your followers are not all read yet' : 'Your lists are one sync away';
}

/** @param {SyncProgress} sync */
function runningTitle(sync) {
  if (network().awaitsDetails) return account().place === 'ghosts' ? 'Looking for ghosts' : 'Your lists are in';
  return hasEarlyLists() ? 'Your followers are still loading' : syncSummary(sync);
}

function readyListButton() {
  if (!hasEarlyLists()) return null;
  const label = `Review ${number(network().counts['not-following-back'])} not following back`;
  return button(label, () => hooks.go('not-following-back'), { class: 'primary' });
}

/** @param {SyncProgress} sync */
function progress(sync) {
  const budgetWait = sync.budgetWait ?? 0;
  const isOutOfBudget = network().lookOnly && (budgetWait > 0 || sync.wait?.reason === 'rate-limit');
  return h(
    'div.placeholder.busy',
    { key: 'progress' },
    icon('sync'),
    h('h2', {}, runningTitle(sync)),
    h('p', {}, explanation(isOutOfBudget)),
    budgetWait > 0 && h('p', {}, `In all, the waits come to about ${duration(budgetWait)}.`),
    meter('Followers', sync.lists.followers),
    meter('Following', sync.lists.following),
    h('p', {}, timeLeftOrWait(sync)),
    h('div.buttons', {}, cancelSyncButton(), readyListButton(), isOutOfBudget && signInButton({ class: 'primary' })),
  );
}

/** @param {boolean} isOutOfBudget */
function explanation(isOutOfBudget) {
  if (isOutOfBudget) return 'Without sign-in GitHub allows 60 requests an hour. Signed in, there is no such wait.';
  if (network().awaitsDetails) return 'You can use them now. Follow dates, details and ghosts are on their way.';
  if (hasEarlyLists())
    return 'Not following back, Following, Mutuals and Organizations are complete, and ready to use.';
  return 'The first sync reads everything, and your lists appear once they are complete. Later ones take a moment.';
}

/**
 * @param {string} label
 * @param {Tally} tally
 */
function meter(label, tally) {
  const count = h('span.hint', {}, tally.total ? fraction(tally) : '');
  return h('div.meter', {}, h('span', {}, label), count, progressBar(label, tally));
}

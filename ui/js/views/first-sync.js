// What stands in for every list until a sync has finished.

import { h } from '../dom.js';
import { recoveryButton } from '../frame/banners.js';
import { syncNow } from '../frame/sidebar.js';
import { cancelSyncButton, fraction, progressBar, syncSummary, timeLeftOrWait } from '../frame/work-bar.js';
import { button, pageHeader, placeholder } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { network } from '../state.js';

/** @import { SyncProgress, Tally } from '../../ipc' */

export const firstSync = {
  enter() {},
  async load() {},
  view: () => h('div.page.scroller', { key: 'first-sync' }, pageHeader('Welcome', ''), state()),
};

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
    );
  const start = button('Sync now', () => syncNow(), { class: 'primary' });
  return placeholder(
    'people',
    'Your lists are one sync away',
    'A sync that was stopped carries on from where it was.',
    start,
  );
}

/** @param {SyncProgress} sync */
function progress(sync) {
  /**
   * @param {string} label
   * @param {Tally} tally
   */
  const meter = (label, tally) =>
    h(
      'div.meter',
      {},
      h('span', {}, label),
      h('span.hint', {}, tally.total ? fraction(tally) : ''),
      progressBar(label, tally),
    );
  return h(
    'div.placeholder.busy',
    { key: 'progress' },
    icon('sync'),
    h('h2', {}, syncSummary(sync)),
    h(
      'p',
      {},
      'The first sync reads everything, and your lists appear once they are complete. Later ones take a moment.',
    ),
    meter('Followers', sync.lists.followers),
    meter('Following', sync.lists.following),
    h('p', {}, timeLeftOrWait(sync)),
    h('div.buttons', {}, cancelSyncButton()),
  );
}

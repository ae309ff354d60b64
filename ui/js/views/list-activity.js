// Finding out when people last pushed: for the rows in view, or for a whole list on request.

import { find } from '../dom.js';
import { fraction } from '../frame/work-bar.js';
import { call } from '../ipc.js';
import { button, note } from '../parts/controls.js';
import { attempt } from '../parts/toasts.js';
import { hooks, set, whyNoGraphql } from '../state.js';
import { list } from './list-state.js';

const AT_ONCE = 50;
/** Scrolling past rows is not looking at them. */
const FETCH_DELAY = 500;

export const newActivityCheck = () => ({
  done: 0,
  total: 0,
  isRunning: false,
  timer: 0,
  /** The rows in view that were last asked about. */
  lastAsked: '',
});

export function checkRowsInView() {
  const { activity } = list();
  clearTimeout(activity.timer);
  activity.timer = setTimeout(async () => {
    if (activity !== list().activity || !find('.rows') || whyNoGraphql()) return;
    // Under this filter, each answer would dim its row.
    if (list().query.with.includes('activity-unknown')) return;
    const isInView = (/** @type {Element} */ row) => {
      const box = row.getBoundingClientRect();
      return box.bottom > 0 && box.top < innerHeight;
    };
    const inView = [...document.querySelectorAll('.row')].filter(isInView);
    const ids = inView.map((row) => Number(row.getAttribute('data-id')));
    if (String(ids) === activity.lastAsked) return;
    activity.lastAsked = String(ids);
    // Nobody asked for this, so a failure just leaves the activity unknown.
    const learnt = await call('check_activity', { ids }).catch(() => 0);
    if (learnt) hooks.refresh();
  }, FETCH_DELAY);
}

/**
 * Under a filter about activity, offers to check those whom it cannot judge.
 * @param {string} text What to say of them.
 * @param {number} count
 */
export function activityNote(text, count) {
  const check = list().activity;
  if (!check.isRunning)
    return note(
      text,
      button('Check them', () => checkAll(count), { whyNot: whyNoGraphql(), isOneClick: true }),
    );
  const stop = button('Stop', () => set(check, { isRunning: false }), { isOneClick: true });
  return note(`Checking activity, ${fraction(check)}.`, stop);
}

/** @param {number} total */
async function checkAll(total) {
  const { query, activity: check } = list();
  set(check, { done: 0, total, isRunning: true });
  // Each answer takes an account out of the query. Those that GitHub cannot speak for stay in it.
  let stillUnknown = 0;
  while (check.isRunning && check === list().activity && check.done < check.total) {
    const next = await attempt(call('page_of_unknown_activity', { query, offset: stillUnknown, limit: AT_ONCE }));
    if (!next || next.total <= stillUnknown) break;
    const ids = next.rows.map((row) => row.id);
    const learnt = await attempt(call('check_activity', { ids }));
    if (learnt === undefined) break;
    stillUnknown += ids.length - learnt;
    check.done = Math.min(check.total, check.done + ids.length);
    await hooks.refresh();
  }
  set(check, { isRunning: false });
}

// Finding out when people last pushed: for the rows in view, or for a whole list on request.

import { find, h } from '../dom.js';
import { counted } from '../format.js';
import { fraction } from '../frame/work-bar.js';
import { call } from '../ipc.js';
import { button } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { attempt } from '../parts/toasts.js';
import { app, hooks, Loaded, set } from '../state.js';
import { list, rows } from './list-state.js';

/** @import { ListQuery } from '../../ipc' */

const AT_ONCE = 50;
/** Scrolling past rows is not looking at them. */
const FETCH_DELAY = 500;

/** @type {Loaded<number>} */
const unknown = new Loaded();
const check = { done: 0, total: 0, isRunning: false };
let timer = 0;
let lastAsked = '';

/** @returns {ListQuery} */
const unknownQuery = () => ({ ...list.query, signal: 'activity-unknown' });
const isAboutActivity = () => list.query.signal === 'inactive' || list.query.signal === 'activity-unknown';

export function checkRowsInView() {
  clearTimeout(timer);
  timer = setTimeout(async () => {
    const grid = find('.rows');
    // Under this filter, each answer would bring more unknown rows into view, without end.
    if (!grid || list.query.signal === 'activity-unknown' || app.status.network?.obstacle) return;
    const inView = (/** @type {Element | undefined} */ row) => {
      const box = row?.getBoundingClientRect();
      return box && box.bottom > 0 && box.top < innerHeight;
    };
    const ids = rows()
      .filter((_, index) => inView(grid.children[index]))
      .map((row) => row.id);
    if (String(ids) === lastAsked) return;
    lastAsked = String(ids);
    // Nobody asked for this, so a failure just leaves the activity unknown.
    const learnt = await call('check_activity', { ids }).catch(() => 0);
    if (learnt) hooks.refresh();
  }, FETCH_DELAY);
}

export async function countUnknown() {
  if (isAboutActivity())
    await unknown.from(call('page', { query: unknownQuery(), offset: 0, limit: 0 }).then((page) => page.total));
}

export function stopActivityCheck() {
  check.isRunning = false;
  lastAsked = '';
}

/** Under a filter about activity, says how many accounts it cannot speak for. */
export function activityNote() {
  if (!isAboutActivity() || !unknown.value) return null;
  const text = check.isRunning
    ? `Checking activity, ${fraction(check)}.`
    : `Activity is unknown for ${counted(unknown.value, 'account')} in this list.`;
  const action = check.isRunning
    ? button('Stop', () => set(check, { isRunning: false }))
    : button('Check them', checkAll, { whyNot: app.status.network?.obstacle?.cause });
  return h('div.banner.info', { role: 'status' }, icon('info'), h('p', {}, text), action);
}

async function checkAll() {
  const { ids = [] } = (await attempt(call('select_all', { query: unknownQuery() }))) ?? {};
  set(check, { done: 0, total: ids.length, isRunning: true });
  while (check.isRunning && check.done < ids.length) {
    const next = ids.slice(check.done, check.done + AT_ONCE);
    const learnt = await attempt(call('check_activity', { ids: next }));
    if (learnt === undefined) break;
    check.done = Math.min(ids.length, check.done + AT_ONCE);
    await hooks.refresh();
  }
  set(check, { isRunning: false });
}

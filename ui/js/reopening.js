// Closing the window drops the page. The shell holds on to where the user was, for the next page to return to.

import { find } from './dom.js';
import { call } from './ipc.js';

/** @import { Place } from './state.js' */

/**
 * @typedef {object} SavedView
 * @property {string} account
 * @property {Place} place
 * @property {any} details What that place's view saved.
 * @property {number} person The account in the detail pane, if that was brought out.
 * @property {number} scroll
 */
/** @typedef {() => Omit<SavedView, 'scroll'> | null} DescribeView */

const SCROLL_DELAY = 200;

let lastSent = '';
let scrollTimer = 0;
/** @type {DescribeView | null} */
let describe = null;

const scroller = () => find('main .rows, main .scroller');

/**
 * Not before the saved view has been returned to, or the page's first screen would replace it.
 * @param {DescribeView} describeView
 */
export function startSavingView(describeView) {
  describe = describeView;
  const onScroll = () => {
    clearTimeout(scrollTimer);
    scrollTimer = setTimeout(saveView, SCROLL_DELAY);
  };
  document.addEventListener('scroll', onScroll, { capture: true, passive: true });
}

/** Called after each draw, since a closing window gives no notice. */
export function saveView() {
  const described = describe?.();
  if (!described) return;
  const view = { ...described, scroll: Math.round(scroller()?.scrollTop ?? 0) };
  const json = JSON.stringify(view);
  if (json === lastSent) return;
  lastSent = json;
  // If this fails, the window reopens on an earlier view.
  call('remember_view', { view }).catch(() => {});
}

/** @param {number} top */
export function restoreScroll(top) {
  scroller()?.scrollTo(0, top);
}

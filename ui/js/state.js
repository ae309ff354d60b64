// What every part of the page shares: the latest status, where the user is, and how to redraw.

import { asProblem } from './ipc.js';

/** @import { AppStatus, ListName, NetworkStatus, Problem } from '../ipc' */
/** @import { AccountState } from './account.js' */
/** @import { Child } from './dom.js' */
/** @typedef {ListName | 'overview' | 'history' | 'settings'} Place */
/** @typedef {'new-account' | 'same-account' | 'blocks'} SignInPurpose */

/**
 * What is shown for a place.
 * @typedef {object} View
 * @property {(saved?: any) => void} enter
 * @property {() => Promise<unknown>} load Reads it again, after any change.
 * @property {() => Child} view
 * @property {() => Child} [notes] What it has to say about itself, beside the banners.
 * @property {() => Child} [foot]
 * @property {() => unknown} [renew] Begins a new visit.
 * @property {() => unknown} [save]
 * @property {() => void} [leave]
 */

export const app = {
  /** Set before the first draw of anything that reads it. */
  status: /** @type {AppStatus} */ ({}),
  /** Why there is no status at all. */
  fatal: /** @type {Problem | null} */ (null),
  /** Set by `main.js` before anything reads it. */
  account: /** @type {AccountState} */ ({}),
  /** Why the sign-in is on show over an account that is open, and what to carry on with after it. */
  signingIn: /** @type {{ purpose: SignInPurpose, afterwards?: () => unknown } | null} */ (null),
  /** Whether the sidebar is out, in a window too narrow to keep it. */
  sidebarOpen: false,
};

/** Filled in by `main.js`, which would otherwise be imported by everything that it imports. */
export const hooks = {
  draw() {},
  /** Resolves once everything on show has been read after this call. */
  async refresh() {},
  /**
   * @param {Place} _place
   * @param {unknown} [_details] Where in that place, as its view saves it.
   */
  async go(_place, _details) {},
};

export const account = () => app.account;

let isRedrawQueued = false;

export function redraw() {
  if (isRedrawQueued) return;
  isRedrawQueued = true;
  queueMicrotask(() => {
    isRedrawQueued = false;
    hooks.draw();
  });
}

/**
 * Changes part of some state and redraws.
 * @template {object} T
 * @param {T} state
 * @param {Partial<T>} change
 */
export function set(state, change) {
  Object.assign(state, change);
  redraw();
}

/**
 * The open account. Only for the views of the frame, which is not drawn without one.
 * @returns {NetworkStatus}
 */
export function network() {
  return /** @type {NetworkStatus} */ (app.status.network);
}

/**
 * Why following and unfollowing cannot work now, if so.
 * @returns {string | undefined}
 */
export function whyNoActions() {
  const { obstacle, missingScopes } = network();
  if (obstacle) return obstacle.kind === 'offline' ? 'You are offline' : obstacle.cause;
  return missingScopes.includes('user:follow') ? 'Your token lacks the user:follow scope' : undefined;
}

/**
 * Why activity and a search of GitHub, which only GraphQL offers, cannot work now, if so.
 * @returns {string | undefined}
 */
export function whyNoGraphql() {
  const { obstacle, lookOnly, restOnly } = network();
  if (obstacle) return obstacle.cause;
  if (lookOnly) return 'This needs sign-in';
  return restOnly ? 'GitHub refuses this token the API that it needs' : undefined;
}

/** Whether the lists of those you follow are complete, in a first sync that is not. */
export function hasEarlyLists() {
  const { lastSync, loading } = network();
  return lastSync === null && !loading.includes('following');
}

/** Whether the first sync has given some lists, and has stopped short of the rest. */
export const hasFirstSyncStopped = () => hasEarlyLists() && !network().sync;

/** Whether the place on show has nothing complete to show yet. */
export function awaitsFirstSync() {
  const { lastSync, loading } = network();
  const { place } = account();
  if (lastSync !== null || place === 'settings') return false;
  return !hasEarlyLists() || place === 'overview' || loading.some((list) => list === place);
}

/**
 * @param {SignInPurpose} purpose
 * @param {() => unknown} [afterwards]
 */
export function beginSignIn(purpose, afterwards) {
  set(app, { signingIn: { purpose, afterwards } });
}

/**
 * Makes a task that never runs twice at once. The calls that come during a run share the next one, so
 * each call resolves after a run that began after it.
 * @param {() => Promise<unknown>} task
 * @returns {() => Promise<void>}
 */
export function oneAtATime(task) {
  /** @type {Promise<unknown>} */
  let running = Promise.resolve();
  /** @type {Promise<void> | null} */
  let next = null;
  const run = async () => {
    next = null;
    await task();
  };
  return () => {
    next ??= running.then(run, run);
    running = next;
    return next;
  };
}

/**
 * Something fetched for a view. A slow answer never replaces the answer to a later request.
 * @template T
 */
export class Loaded {
  /** @type {T | null} */
  value = null;
  /** @type {Problem | null} */
  problem = null;
  #latest = 0;

  /**
   * @param {Promise<T>} request
   * @returns {Promise<T | null>} The answer, unless it failed or was overtaken.
   */
  async from(request) {
    const requestNumber = ++this.#latest;
    const [outcome] = await Promise.allSettled([request]);
    if (requestNumber !== this.#latest) return null;
    this.value = outcome.status === 'fulfilled' ? outcome.value : null;
    this.problem = outcome.status === 'rejected' ? asProblem(outcome.reason) : null;
    redraw();
    return this.value;
  }

  clear() {
    this.#latest++;
    this.value = null;
    this.problem = null;
  }
}

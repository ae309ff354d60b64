// What every part of the page shares: the latest status, where the user is, and how to redraw.

import { asProblem } from './ipc.js';

/** @import { AppStatus, ListName, NetworkStatus, Problem } from '../ipc' */
/** @typedef {ListName | 'overview' | 'history' | 'settings'} Place */

export const app = {
  /** Set before the first draw of anything that reads it. */
  status: /** @type {AppStatus} */ ({}),
  /** Why there is no status at all. */
  fatal: /** @type {Problem | null} */ (null),
  place: /** @type {Place} */ ('overview'),
  signingIn: false,
  /** Whether the sidebar is out, in a window too narrow to keep it. */
  sidebarOpen: false,
};

/** Filled in by `main.js`, which would otherwise be imported by everything that it imports. */
export const hooks = {
  draw() {},
  async refresh() {},
  /** @param {Place} _place */
  go(_place) {},
};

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
    const outcome = await request.then(
      (value) => ({ value, problem: null }),
      (thrown) => ({ value: null, problem: asProblem(thrown) }),
    );
    if (requestNumber !== this.#latest) return null;
    Object.assign(this, outcome);
    redraw();
    return outcome.value;
  }

  clear() {
    this.#latest++;
    this.value = null;
    this.problem = null;
  }
}

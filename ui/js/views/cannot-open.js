// When there is no account to show and signing in would not help.

import { confirmSignOut } from '../dialogs/sign-out.js';
import { h } from '../dom.js';
import { setDemo } from '../frame/sidebar.js';
import { call } from '../ipc.js';
import { button, placeholder } from '../parts/controls.js';
import { app, hooks, Loaded } from '../state.js';

/**
 * The request that finds out whose `FOLLOW_SYNC_TOKEN` is.
 * @type {Loaded<null>}
 */
const connection = new Loaded();
let hasTried = false;

async function connect() {
  hasTried = true;
  connection.clear();
  await connection.from(call('reconnect'));
  await hooks.refresh();
}

export function cannotOpen() {
  const problem = app.fatal ?? app.status.problem ?? connection.problem;
  if (!problem && !hasTried) connect();
  const canSignOut = app.status.accounts?.length > 0 && !app.status.tokenFromEnvironment;
  const content = problem
    ? placeholder(
        'alert',
        'Follow Sync can’t open your account',
        `${problem.cause} ${problem.next}`,
        button('Try again', connect, { class: 'primary' }),
        canSignOut && button('Sign out…', confirmSignOut),
        button('Try the demo', () => setDemo(true)),
      )
    : placeholder('sync', 'Connecting', 'Asking GitHub whose token this is.');
  return h('main.centered', { key: 'cannot-open' }, h('h1.visually-hidden', {}, 'Follow Sync'), content);
}

// What needs a sign-in, or a wider one, says so and offers it.

import { h } from '../dom.js';
import { button } from '../parts/controls.js';
import { closeDialog, openDialog } from '../parts/dialog.js';
import { app, beginSignIn } from '../state.js';

/** @import { Props } from '../dom.js' */

export const WHY_USER_SCOPE =
  'GitHub allows blocking only with the broad “user” permission, which could also edit your profile and read your email addresses. Follow Sync does neither.';

/** @param {Props} [props] */
export function signInButton(props) {
  const signIn = () => {
    closeDialog();
    beginSignIn('same-account');
  };
  return button('Sign in', signIn, props);
}

/** @param {string} toDoWhat */
export function offerSignIn(toDoWhat) {
  const body = h(
    'p',
    {},
    'So far Follow Sync only looks at what is public. Signing in keeps your lists, your history and your keep list.',
  );
  openDialog(() => ({
    title: `Sign in to ${toDoWhat}`,
    body,
    dismiss: 'Not now',
    actions: signInButton({ class: 'primary' }),
  }));
}

/** @param {() => unknown} [afterwards] */
export function offerBlockingScope(afterwards) {
  const { tokenFromEnvironment } = app.status;
  const signIn = () => {
    closeDialog();
    beginSignIn('blocks', afterwards);
  };
  const body = [
    h('p', {}, WHY_USER_SCOPE),
    h('p', {}, 'Removing a follower needs it too, since that is a block and then an unblock.'),
    tokenFromEnvironment && h('p', {}, 'Put a token with that scope in FOLLOW_SYNC_TOKEN, and restart.'),
  ];
  openDialog(() => ({
    title: 'This needs one more permission',
    body,
    dismiss: 'Not now',
    actions: !tokenFromEnvironment && button('Sign in to allow it', signIn, { class: 'primary' }),
  }));
}

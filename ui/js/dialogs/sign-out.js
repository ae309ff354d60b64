import { h, inputOf } from '../dom.js';
import { call } from '../ipc.js';
import { confirmDanger } from '../parts/dialog.js';
import { app, set } from '../state.js';

export function confirmSignOut() {
  const { login, lookOnly } = app.status.accounts[0];
  const choice = { erase: false };
  const onchange = (/** @type {Event} */ event) => set(choice, { erase: inputOf(event).checked });
  const body = [
    h(
      'p',
      {},
      lookOnly
        ? 'It is no longer synced on this device. Nothing changes on GitHub.'
        : 'The token is removed from this device. Your Gist, and everything on GitHub, stays as it is.',
    ),
    h(
      'label.choice',
      {},
      h('input', { type: 'checkbox', onchange }),
      'Also remove this account’s lists and history from this device',
    ),
  ];
  const signOut = () => call('sign_out', choice);
  if (lookOnly) confirmDanger(`Remove ${login}?`, body, 'Remove', signOut);
  else confirmDanger(`Sign ${login} out?`, body, 'Sign out', signOut);
}

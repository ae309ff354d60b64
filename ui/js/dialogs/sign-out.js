// Signing out, and saying first what would be lost with the account's data.

import { h, inputOf } from '../dom.js';
import { asProblem, call } from '../ipc.js';
import { button, cautionNote, problemNote } from '../parts/controls.js';
import { closeDialog, openDialog } from '../parts/dialog.js';
import { attempt } from '../parts/toasts.js';
import { app, set } from '../state.js';

/** @import { Problem } from '../../ipc' */

export function confirmSignOut() {
  const { login, lookOnly } = app.status.accounts[0];
  const state = {
    erase: false,
    /** What only this device has. It is null until the Gist has been sent what it is owed. */
    losses: /** @type {string[] | null} */ (null),
    backup: /** @type {string | null} */ (null),
    problem: /** @type {Problem | null} */ (null),
  };
  /** @param {Event} event */
  const onchange = async (event) => {
    set(state, { erase: inputOf(event).checked, losses: null });
    if (!state.erase) return;
    const unknown = (/** @type {unknown} */ thrown) => [`This may be the only copy. ${asProblem(thrown).cause}`];
    set(state, { losses: await call('prepare_to_remove_data').catch(unknown) });
  };
  const backUp = () =>
    call('back_up').then(
      (path) => set(state, { backup: path ?? state.backup, problem: null }),
      (thrown) => set(state, { problem: asProblem(thrown) }),
    );
  const signOut = () => {
    closeDialog();
    attempt(call('sign_out', { erase: state.erase }));
  };
  const consequences = () => {
    if (!state.losses) return h('p.hint', {}, 'Checking what only this device has…');
    if (state.losses.length === 0) return h('p.hint', {}, 'Nothing that you decided or wrote is only on this device.');
    return [
      ...state.losses.map(cautionNote),
      state.backup ? h('p.hint.path', {}, `Saved a backup to ${state.backup}.`) : button('Back up first…', backUp),
    ];
  };
  openDialog(() => ({
    title: lookOnly ? `Remove ${login}?` : `Sign ${login} out?`,
    body: [
      h(
        'p',
        {},
        lookOnly
          ? 'It is no longer synced on this device. Nothing changes on GitHub.'
          : 'The token is removed from this device. Your Gist and your follows stay on GitHub.',
      ),
      h(
        'label.choice',
        {},
        h('input', { type: 'checkbox', onchange }),
        'Also remove this account’s data and daily backups from this device',
      ),
      state.erase && h('div.consequences', { role: 'status' }, consequences()),
      problemNote(state.problem),
    ],
    actions: button(lookOnly ? 'Remove' : 'Sign out', signOut, {
      class: 'destructive',
      whyNot: state.erase && !state.losses && 'Still checking',
    }),
  }));
}

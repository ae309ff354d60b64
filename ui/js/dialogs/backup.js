// Saving a backup, and restoring one. Nothing is restored until the user has seen what that would change.

import { h } from '../dom.js';
import { moment } from '../format.js';
import { asProblem, call } from '../ipc.js';
import { button, problemNote } from '../parts/controls.js';
import { openDialog } from '../parts/dialog.js';
import { attempt, toast } from '../parts/toasts.js';
import { account, set } from '../state.js';

/** @import { Problem, RestoreReport } from '../../ipc' */

export async function backUp() {
  const path = await attempt(call('back_up'), 'No backup was saved.');
  if (path) toast(`Saved a backup to ${path}.`);
}

export function restoreBackup() {
  const { decisions, notices } = account();
  const state = {
    /** @type {'choosing' | 'reading' | 'previewed' | 'restoring' | 'done'} */
    step: 'choosing',
    report: /** @type {RestoreReport | null} */ (null),
    problem: /** @type {Problem | null} */ (null),
  };
  /** @param {() => Promise<void>} work */
  const orStartAgain = (work) =>
    work().catch((thrown) => set(state, { step: 'choosing', report: null, problem: asProblem(thrown) }));
  const choose = () =>
    orStartAgain(async () => {
      if (!(await call('choose_backup'))) return;
      set(state, { step: 'reading', report: null, problem: null });
      set(state, { step: 'previewed', report: await call('preview_restore') });
    });
  const restore = () =>
    orStartAgain(async () => {
      set(state, { step: 'restoring' });
      set(state, { step: 'done', report: await decisions.commit('restore', {}) });
      notices.offersRestore = false;
    });
  const actions = {
    choosing: button('Choose a file…', choose, { class: 'primary' }),
    reading: button('Reading…', choose, { class: 'primary', whyNot: 'Reading' }),
    previewed: button('Restore', restore, { class: 'primary', isOneClick: true }),
    restoring: button('Restoring…', restore, { class: 'primary', whyNot: 'Restoring' }),
    done: null,
  };
  openDialog(() => ({
    title: state.step === 'done' ? 'Your backup is restored' : 'Restore a backup',
    body: [...(state.report ? describe(state.report) : [introduction()]), problemNote(state.problem)],
    actions: actions[state.step],
    dismiss: state.step === 'done' || state.step === 'restoring' ? 'Close' : 'Cancel',
  }));
}

function introduction() {
  return h(
    'p',
    {},
    'Its keeps, dismissals, notes and history are added to those on this device, and nothing newer is replaced. You see what it adds before anything changes.',
  );
}

/** @param {RestoreReport} report */
function describe({ writtenAt, summary }) {
  const lines = summary.map((sentence) => h('li', {}, sentence));
  return [h('p', {}, `This backup was made on ${moment(writtenAt)}.`), h('ul.outcomes', {}, lines)];
}

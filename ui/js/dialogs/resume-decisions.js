// Single decisions that a quit or a crash left unwritten. They wait until the user has seen them again.

import { h } from '../dom.js';
import { counted, number } from '../format.js';
import { call } from '../ipc.js';
import { avatar, button, nameAndLogin } from '../parts/controls.js';
import { closeDialog, openDialog } from '../parts/dialog.js';
import { attempt } from '../parts/toasts.js';
import { whyNoActions } from '../state.js';
import { VERBS } from '../words.js';

/** @import { Batch } from '../../ipc' */

/** @param {Batch[]} batches Each of one account, oldest first. */
export function confirmResumingDecisions(batches) {
  const resume = async () => {
    closeDialog();
    for (const { id } of batches) {
      const started = await attempt(call('start_batch', { id }));
      if (started === undefined) return;
    }
  };
  const line = (/** @type {Batch} */ { id, action, only }) =>
    only &&
    h(
      'li',
      { key: id },
      avatar(only, 'small'),
      h('span.who', {}, nameAndLogin(only)),
      h('span.hint', {}, VERBS[action].plain),
    );
  openDialog(() => ({
    title: `Carry out ${counted(batches.length, 'decision')}?`,
    body: [
      h('p', {}, 'These had not reached GitHub yet. Each account is checked again when its turn comes.'),
      h('div.batch-items', {}, h('ul', { tabindex: 0, 'aria-label': 'Decisions' }, batches.map(line))),
    ],
    actions: button(`Carry out ${number(batches.length)}`, resume, { class: 'primary', whyNot: whyNoActions() }),
  }));
}

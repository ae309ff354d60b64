// Single decisions that a quit or a crash left unfinished. They wait until the user has seen them again.

import { h } from '../dom.js';
import { counted, number } from '../format.js';
import { avatar, button, nameAndLogin } from '../parts/controls.js';
import { closeDialog, openDialog } from '../parts/dialog.js';
import { attempt } from '../parts/toasts.js';
import { account, whyNoActions } from '../state.js';
import { VERBS } from '../words.js';

/** @import { Batch } from '../../ipc' */

/** @param {Batch[]} batches Each of one account, oldest first. */
export function confirmResumingDecisions(batches) {
  const resume = async () => {
    const { decisions } = account();
    closeDialog();
    for (const { id } of batches) {
      const started = await attempt(decisions.commit('start_batch', { id }));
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
      only.inDoubt && h('span.tag.caution', {}, 'Sent, not confirmed'),
      h('span.hint', {}, VERBS[action].plain),
    );
  const inDoubt = batches.filter((batch) => batch.inDoubt > 0).length;
  const lead = inDoubt
    ? `${number(inDoubt)} of these may have reached GitHub already, and will not be sent twice.`
    : 'These had not reached GitHub yet.';
  openDialog(() => ({
    title: `Carry out ${counted(batches.length, 'decision')}?`,
    body: [
      h('p', {}, `${lead} Each account is checked again when its turn comes.`),
      h('div.batch-items', {}, h('ul', { tabindex: 0, 'aria-label': 'Decisions' }, batches.map(line))),
    ],
    actions: button(`Carry out ${number(batches.length)}`, resume, { class: 'primary', whyNot: whyNoActions() }),
  }));
}

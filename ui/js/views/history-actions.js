// History's second tab: the batches that you ran, each with its result and its undo.

import { undo } from '../acting.js';
import { showResult, summarize } from '../dialogs/result.js';
import { h } from '../dom.js';
import { moment } from '../format.js';
import { button, placeholder } from '../parts/controls.js';
import { whyNoActions } from '../state.js';

/** @import { Batch } from '../../ipc' */

/** @param {Batch[] | null} batches */
export function batchList(batches) {
  if (!batches) return null;
  if (!batches.length)
    return placeholder(
      'clock',
      'No actions yet',
      'Each follow or unfollow you make here is listed, with a way to undo it.',
    );
  return h('ul.scroller.ruled', {}, batches.map(batchLine));
}

/** @param {Batch} batch */
function batchLine(batch) {
  const summary = summarize(batch);
  const canUndo = batch.reversible > 0 && !batch.undoes && batch.state !== 'running';
  return h(
    'li.batch',
    { key: batch.id },
    h(
      'div.lines',
      {},
      h('div.first', {}, h('span.name', {}, summary), batch.undoes !== null && h('span.tag', {}, 'An undo')),
      h('div.second', {}, moment(batch.at)),
    ),
    h(
      'div.buttons',
      {},
      canUndo &&
        button(batch.bulk ? 'Undo…' : 'Undo', () => undo(batch), {
          whyNot: whyNoActions(),
          'aria-label': `Undo: ${summary}`,
        }),
      button('Details', () => showResult(batch), { 'aria-label': `Details: ${summary}` }),
    ),
  );
}

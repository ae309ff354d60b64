// History's second tab: the batches that you ran, each with its result and its undo.

import { showResult, summarize } from '../dialogs/result.js';
import { h } from '../dom.js';
import { moment } from '../format.js';
import { button, placeholder } from '../parts/controls.js';
import { whyNoActions } from '../state.js';
import { undoBatch } from '../undoing.js';
import { history } from './history-state.js';

/** @import { Batch } from '../../ipc' */

export function batchList() {
  const visit = history().batches.current;
  if (!visit) return null;
  if (!visit.ids.length)
    return placeholder(
      'clock',
      'No actions yet',
      'Each follow or unfollow you make here is listed, with a way to undo it.',
    );
  const lines = visit.rowsRead.map((batch) => batchLine(batch, visit.hasLeft(batch.id)));
  return h('ul.scroller.history-lines', { key: visit.offset, tabindex: -1 }, lines);
}

/**
 * @param {Batch} batch
 * @param {boolean} hasLeft It is a retry that has ended, and now shows in the batch that it retried.
 */
function batchLine(batch, hasLeft) {
  const summary = summarize(batch);
  const canUndo = !hasLeft && batch.reversible > 0 && !batch.undoes && batch.state !== 'running';
  return h(
    'li.batch',
    { key: batch.id, class: hasLeft && 'gone' },
    h(
      'div.lines',
      {},
      h('div.first', {}, h('span.name', {}, summary), batch.undoes !== null && h('span.tag', {}, 'An undo')),
      h('div.second', {}, hasLeft ? 'Its result is now part of the action that it retried.' : moment(batch.at)),
    ),
    h(
      'div.buttons',
      {},
      canUndo &&
        button(batch.bulk ? 'Undo…' : 'Undo', () => undoBatch(batch), {
          isOneClick: true,
          whyNot: whyNoActions(),
          'aria-label': `Undo: ${summary}`,
        }),
      !hasLeft && button('Details', () => showResult(batch), { 'aria-label': `Details: ${summary}` }),
    ),
  );
}

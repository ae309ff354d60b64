// Clicks that change follows or the keep list, and what the user is told about the outcome.

import { confirmBatch } from './dialogs/preview.js';
import { counted } from './format.js';
import { call } from './ipc.js';
import { attempt, toast } from './parts/toasts.js';
import { hooks, redraw } from './state.js';
import { VERBS } from './words.js';

/** @import { Action, Batch, ListName, Row } from '../ipc' */

/**
 * Why the last click on an account failed, shown on its row until the next one.
 * @type {Map<number, string>}
 */
export const failures = new Map();

/**
 * @param {Action} action
 * @param {Row} row
 * @param {ListName | null} list
 */
export async function act(action, row, list) {
  failures.delete(row.id);
  if (row.ghost) return confirmBatch({ kind: 'picked', action, ids: [row.id], list });
  await attempt(call('act', { action, id: row.id, list }));
  await hooks.refresh();
}

/**
 * @param {number[]} ids
 * @param {boolean} kept
 * @param {string} [who]
 */
export async function keep(ids, kept, who = counted(ids.length, 'account')) {
  const report = await attempt(call('set_kept', { ids, kept }));
  if (!report) return;
  // Reversing all of them would also reverse the ones that were so already.
  const undo = report.unchanged
    ? undefined
    : { label: 'Undo', run: () => attempt(call('set_kept', { ids, kept: !kept })) };
  toast(`${kept ? 'Kept' : 'Stopped keeping'} ${who}.`, { action: undo });
  await hooks.refresh();
}

/**
 * A single account is undone at once: the button has just named it.
 * @param {Batch} batch
 */
export async function undo(batch) {
  const targets = /** @type {const} */ ({ kind: 'undo', batch: batch.id });
  if (batch.bulk) return confirmBatch(targets);
  const preview = await attempt(call('preview', { targets }));
  if (preview) await attempt(call('start_batch', { id: preview.batch.id }));
}

/** @param {Batch} batch A batch of one click, which has ended. */
export function reportClick(batch) {
  if (!batch.only) return;
  const { id, login, state, reason } = batch.only;
  const verb = VERBS[batch.action];
  const why = reason?.replace(/\.$/, '');
  if (state === 'done') {
    toast(`${verb.did} ${login}.`, { action: batch.undoes ? undefined : { label: 'Undo', run: () => undo(batch) } });
  } else if (state === 'skipped') {
    toast(`Skipped ${login}: ${why}.`);
  } else if (state === 'failed') {
    failures.set(id, `Couldn’t ${batch.action}: ${why}.`);
    toast(`Couldn’t ${batch.action} ${login}: ${why}. ${batch.problem?.next ?? ''}`, { isProblem: true });
  }
  redraw();
}

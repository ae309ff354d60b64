// After a batch: what happened to every account in it.

import { h } from '../dom.js';
import { counted, moment, number } from '../format.js';
import { button, problemNote } from '../parts/controls.js';
import { openDialog } from '../parts/dialog.js';
import { whyNoActions } from '../state.js';
import { VERBS } from '../words.js';
import { BatchItems } from './batch-items.js';
import { confirmBatch } from './preview.js';

/** @import { Batch } from '../../ipc' */

/** @param {Batch} batch */
export function summarize({ action, done, skipped, failed, waiting, inDoubt, only, state }) {
  const { plain, doing, did, whom } = VERBS[action];
  if (only?.inDoubt && state !== 'running') return `${doing} ${only.login} was not confirmed`;
  if (only?.state === 'waiting' && state !== 'cancelled')
    return state === 'running'
      ? `Waiting to ${plain.toLowerCase()} ${only.login}`
      : `${doing} ${only.login} waits for you to resume`;
  if (only) return `${done ? did : `Didn’t ${plain.toLowerCase()}`} ${only.login}`;
  const isRunning = state === 'running';
  const left = isRunning ? waiting : waiting - inDoubt;
  const rest = [
    skipped && `${number(skipped)} skipped`,
    failed && `${number(failed)} failed`,
    !isRunning && inDoubt && `${number(inDoubt)} not confirmed`,
    left && `${number(left)} ${isRunning ? 'to go' : 'not attempted'}`,
  ];
  return [`${did} ${counted(done, whom)}`, ...rest.filter(Boolean)].join(' · ');
}

/** @param {Batch} batch */
export function showResult(batch) {
  const items = new BatchItems(batch, [
    ['failed', 'Failed'],
    ['done', 'Done'],
    ['skipped', 'Skipped'],
    ['waiting', batch.state === 'running' ? 'Waiting' : batch.inDoubt ? 'Unfinished' : 'Not attempted'],
  ]);
  items.load();
  const unfinished = batch.state === 'running' ? 0 : batch.failed + batch.waiting;
  const retry = () => confirmBatch({ kind: 'retry', batch: batch.id });
  openDialog(() => ({
    title: summarize(batch),
    body: [h('p', {}, `Started ${moment(batch.at)}.`), problemNote(batch.problem), items.view()],
    dismiss: 'Close',
    actions: unfinished > 0 && button(`Retry ${number(unfinished)}…`, retry, { whyNot: whyNoActions() }),
  }));
}

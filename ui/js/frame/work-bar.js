// Long work, at the bottom of the window: the sync, running batches, and each result until it is
// dismissed. It draws the status, and keeps no copy of it.

import { confirmBatch } from '../dialogs/preview.js';
import { showResult, summarize } from '../dialogs/result.js';
import { confirmResumingDecisions } from '../dialogs/resume-decisions.js';
import { h } from '../dom.js';
import { countdown, counted, duration, number, timeOfDay } from '../format.js';
import { call } from '../ipc.js';
import { button, iconButton } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { announce, attempt } from '../parts/toasts.js';
import { account, awaitsFirstSync, network, whyNoActions } from '../state.js';
import { undoBatch } from '../undoing.js';
import { VERBS } from '../words.js';

/** @import { Batch, SyncProgress, Tally, Wait } from '../../ipc' */
/** @import { Child } from '../dom.js' */

const PHASES = {
  starting: 'Syncing',
  'reading-gist': 'Reading your Gist',
  reading: 'Reading your lists',
  comparing: 'Checking who came and left',
  saving: 'Saving',
  ghosts: 'Checking for ghosts',
  'writing-gist': 'Updating your Gist',
  'reading-stars': 'Reading your stars',
};

const WAITS = {
  'rate-limit': 'GitHub’s hourly limit is used up',
  'slow-down': 'GitHub asked for a pause',
  retry: 'GitHub didn’t answer',
  'hourly-writes': 'This hour’s limit on changes is reached',
  'other-process': 'Waiting for the command line to finish',
};

/** One or two are written before a line about them could be read. */
const FEWEST_QUEUED_SHOWN = 3;

let announcedAt = 0;

/** @param {SyncProgress} progress */
export function onSyncProgress(progress) {
  network().sync = progress;
  announceThrottled(syncSummary(progress));
}

/** @param {Batch} batch */
export function announceBatch(batch) {
  if (batch.state === 'finished' || batch.state === 'cancelled') announce(summarize(batch));
  else announceThrottled(batchSummary(batch));
}

export function isCountingDown() {
  return [network().sync, ...network().batches].some((job) => job?.wait?.until);
}

export function workBar() {
  const { sync, batches, results } = network();
  const singles = batches.filter((batch) => !batch.bulk).reverse();
  const lines = [
    sync && !awaitsFirstSync() && syncLine(sync),
    ...batches.filter((batch) => batch.bulk).map(batchLine),
    queuedLine(singles.filter((batch) => batch.state === 'running')),
    stoppedLine(singles.filter((batch) => batch.state !== 'running')),
    ...results.map(resultLine),
  ];
  return lines.some(Boolean) && h('section.work', { 'aria-label': 'Work in progress' }, lines);
}

/** @param {SyncProgress} progress */
export function syncSummary({ phase, ghosts }) {
  return phase === 'ghosts' ? `${PHASES[phase]}, ${fraction(ghosts)}` : PHASES[phase];
}

/** @param {Tally} tally */
export function fraction({ done, total }) {
  return `${number(done)} of ${number(total)}`;
}

/**
 * @param {string} label
 * @param {Tally} [tally] Without one, the bar only shows that something is happening.
 */
export function progressBar(label, tally) {
  const share = tally?.total ? Math.round((100 * tally.done) / tally.total) : undefined;
  const fill = h('span', { style: share === undefined ? undefined : `width: ${share}%` });
  return h('span.progress', { role: 'progressbar', 'aria-label': label, 'aria-valuenow': share }, fill);
}

/**
 * Why the job is waiting and until when, or else how long it has left.
 * @param {{ wait: Wait | null, timeLeft: number | null }} job
 */
export function timeLeftOrWait({ wait, timeLeft }) {
  if (!wait) return h('span.time-left', {}, timeLeft ? `about ${duration(timeLeft)} left` : '');
  const clock = wait.until && wait.until - Date.now() > 120_000 ? `, at ${timeOfDay(wait.until)}` : '';
  return h(
    'span.time-left.waiting',
    {},
    WAITS[wait.reason],
    wait.until ? `. Carrying on in ${countdown(wait.until)}${clock}` : '',
  );
}

export function cancelSyncButton() {
  return button('Cancel', () => attempt(call('cancel_sync')), { 'aria-label': 'Cancel the sync', isOneClick: true });
}

/** @param {SyncProgress} progress */
function syncLine(progress) {
  const { followers, following } = progress.lists;
  const both = { done: followers.done + following.done, total: followers.total + following.total };
  const isReading = progress.phase === 'reading';
  const reading = network().awaitsDetails
    ? 'Adding follow dates, details and ghosts'
    : `Followers ${fraction(followers)} · following ${fraction(following)}`;
  const title = isReading ? reading : syncSummary(progress);
  // Until the first page of details has come, the counts are still those of the first answer.
  const read = network().awaitsDetails && both.done >= both.total ? undefined : both;
  const tally = isReading ? read : progress.phase === 'ghosts' ? progress.ghosts : undefined;
  return line(
    'sync',
    [h('strong', {}, title), progressBar('Sync', tally), timeLeftOrWait(progress)],
    cancelSyncButton(),
  );
}

/** @param {Batch} batch */
function batchSummary(batch) {
  return `${VERBS[batch.action].doing} ${batch.only ? batch.only.login : fraction(written(batch))}`;
}

/**
 * Those who are skipped take no time, and are no part of the count.
 * @param {Batch} batch
 */
const written = ({ done, failed, waiting }) => ({ done: done + failed, total: done + failed + waiting });

/** @param {Batch[]} batches */
function whyStopped(batches) {
  const [{ state, problem, only }] = batches;
  const inDoubt = batches.reduce((sum, batch) => sum + batch.inDoubt, 0);
  const subject = only && batches.length === 1 ? 'It' : number(inDoubt);
  const doubt = inDoubt > 0 ? ` ${subject} may have reached GitHub already.` : '';
  if (problem) return `Stopped. ${problem.cause} ${problem.next}${doubt}`;
  return state === 'paused' ? `Paused.${doubt}` : `Interrupted.${doubt} Nothing more happens until you resume.`;
}

/** @param {Batch} batch */
function resume({ id, state }) {
  // After a mere pause, only a warning needs showing.
  confirmBatch({ kind: 'resume', batch: id }, undefined, { startsUnlessWarned: state === 'paused' });
}

/** @param {Batch} batch */
function batchLine(batch) {
  const { id, state } = batch;
  return line(
    id,
    [
      h('strong', {}, batchSummary(batch)),
      progressBar(VERBS[batch.action].doing, written(batch)),
      state === 'running' ? timeLeftOrWait(batch) : h('span.time-left.waiting', {}, whyStopped([batch])),
    ],
    [
      state === 'running'
        ? button('Pause', () => attempt(call('pause_batch', { id })), { isOneClick: true })
        : button(state === 'paused' ? 'Resume' : 'Resume…', () => resume(batch), {
            whyNot: whyNoActions(),
            isOneClick: true,
          }),
      button('Cancel', () => attempt(account().decisions.commit('cancel_batch', { id })), {
        isOneClick: true,
        'aria-label': `Cancel ${VERBS[batch.action].doing.toLowerCase()}`,
      }),
    ],
  );
}

/**
 * Single decisions can be made faster than GitHub is written to. However many wait, they share a line.
 * @param {Batch[]} batches Oldest first.
 */
function queuedLine(batches) {
  const wait = batches.find((batch) => batch.wait)?.wait ?? null;
  if (!wait && batches.length < FEWEST_QUEUED_SHOWN) return null;
  if (batches.length === 1) return batchLine(batches[0]);
  const title = h('strong', {}, `${counted(batches.length, 'decision')} to write to GitHub`);
  return line(
    'queued',
    [title, progressBar('Decisions'), timeLeftOrWait({ wait, timeLeft: null })],
    cancelAllButton(batches),
  );
}

/** @param {Batch[]} batches Oldest first. */
function stoppedLine(batches) {
  if (batches.length <= 1) return batches[0] && batchLine(batches[0]);
  const title = h('strong', {}, `${counted(batches.length, 'decision')} not finished`);
  return line(
    'stopped',
    [title, h('span.time-left.waiting', {}, whyStopped(batches))],
    [button('Resume…', () => confirmResumingDecisions(batches), { whyNot: whyNoActions() }), cancelAllButton(batches)],
  );
}

/** @param {Batch[]} batches */
function cancelAllButton(batches) {
  const cancel = () =>
    attempt(Promise.all(batches.map(({ id }) => account().decisions.commit('cancel_batch', { id }))));
  return button('Cancel', cancel, { 'aria-label': `Cancel ${counted(batches.length, 'decision')}`, isOneClick: true });
}

/** @param {Batch} batch */
function resultLine(batch) {
  return line(
    batch.id,
    [icon(batch.failed ? 'alert' : 'good'), h('strong.result', {}, summarize(batch))],
    [
      button('Details', () => showResult(batch)),
      batch.reversible > 0 && !batch.undoes && button('Undo…', () => undoBatch(batch), { whyNot: whyNoActions() }),
      iconButton('close', 'Dismiss the result', () => attempt(call('dismiss_result', { id: batch.id }))),
    ],
  );
}

/**
 * @param {string | number} key
 * @param {Child} status
 * @param {Child} controls
 */
function line(key, status, controls) {
  return h('div.job', { key }, h('div.job-status', {}, status), h('div.buttons', {}, controls));
}

/** A screen reader could not keep up with every step. */
function announceThrottled(/** @type {string} */ text) {
  if (Date.now() - announcedAt < 10_000) return;
  announcedAt = Date.now();
  announce(text);
}

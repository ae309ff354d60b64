// Clicks and keys that follow, unfollow, keep or dismiss, and what the user is told about the outcome.

import { confirmBatch } from './dialogs/preview.js';
import { offerSignIn } from './dialogs/sign-in-needed.js';
import { counted } from './format.js';
import { announce, toast } from './parts/toasts.js';
import { account, network, redraw } from './state.js';
import { attemptFor, tellIfLatest, tellOfDecision, undoBatch, withdrawDecisionMessage } from './undoing.js';
import { VERBS } from './words.js';

/** @import { Batch, KeepReport, ListName, Row } from '../ipc' */
/** @import { Decision, Send } from './decisions.js' */

/**
 * Whether unfollowing them may be final, and so goes through a preview.
 * @param {Row} row
 */
export const needsPreview = (row) =>
  row.youFollow && (row.ghost || row.possibleGhost || Boolean(account().failures.get(row.id)?.needsPreview));

/**
 * @param {'follow' | 'unfollow'} action
 * @param {Row} row
 * @param {ListName | null} list
 * @param {() => unknown} [onDecided] Called at once, or when the user agrees to the preview.
 */
export async function act(action, row, list, onDecided) {
  const { decisions, failures } = account();
  const { id, login, youFollow, fan } = row;
  if (network().lookOnly) return offerSignIn('follow or unfollow');
  if (needsPreview(row)) return confirmBatch({ kind: 'one', action, id, list }, onDecided);
  failures.delete(id);
  onDecided?.();
  const { doing } = VERBS[action];
  /** @type {Decision} */
  const decision = {
    ids: [id],
    what: `${doing.toLowerCase()} ${login}`,
    fact: 'youFollow',
    before: { youFollow, fan },
    row,
    async reverse(send) {
      const reversal = decision.batch && (await send('take_back', { id: decision.batch }));
      decision.batch = reversal ?? undefined;
      failures.delete(id);
      return reversal ? undefined : `Taken back. Nothing was changed for ${login}.`;
    },
  };
  decisions.record(decision);
  tellIfLatest(decision, `${doing} ${login}…`);
  const expected = { youFollow: !youFollow, fan: youFollow && row.followsYou && !row.dismissed, pending: true };
  const start = async (/** @type {Send} */ send) => {
    decision.batch = await send('act', { action, id, list });
  };
  await attemptFor(
    decision,
    decisions.inTurn([id], expected, start),
    `Couldn’t ${VERBS[action].plain.toLowerCase()} ${login}.`,
  );
}

/**
 * The user's own two lists, which change nothing on GitHub. Each pair has the words for taking someone
 * off the list, and then for putting them on it.
 * @type {Record<'kept' | 'dismissed', {
 *   doing: [string, string], did: [string, string], save(send: Send, ids: number[], isOn: boolean): Promise<KeepReport>
 * }>}
 */
const MARKS = {
  kept: {
    doing: ['no longer keeping', 'keeping'],
    did: ['Stopped keeping', 'Kept'],
    save: (send, ids, kept) => send('set_kept', { ids, kept }),
  },
  dismissed: {
    doing: ['restoring', 'dismissing'],
    did: ['Restored', 'Dismissed'],
    save: (send, ids, dismissed) => send('set_dismissed', { ids, dismissed }),
  },
};

/**
 * Puts accounts on the keep list or the dismissed list, or takes them off it.
 * @param {keyof typeof MARKS} fact
 * @param {boolean} isOn
 * @param {Row | number[]} whom One person, or a selection.
 */
export async function mark(fact, isOn, whom) {
  const row = Array.isArray(whom) ? undefined : whom;
  const ids = Array.isArray(whom) ? whom : [whom.id];
  const who = row?.login ?? counted(ids.length, 'account');
  const fan = row?.followsYou && !row.youFollow && !(fact === 'dismissed' ? isOn : row.dismissed);
  const expected = row ? { [fact]: isOn, fan } : { [fact]: isOn };
  const saving = account().decisions.inTurn(ids, expected, (send) => MARKS[fact].save(send, ids, isOn));
  const changed = saving.then(
    (report) => report.changedIds,
    () => [],
  );
  const decision = recordMark(fact, isOn, { ids, who, row, changed });
  const { did } = MARKS[fact];
  tellIfLatest(decision, `${did[Number(isOn)]} ${who}.`);
  await attemptFor(decision, saving, `Nothing was changed for ${who}.`);
}

/**
 * Puts a keep or a dismissal on the undo stack.
 * @param {keyof typeof MARKS} fact
 * @param {boolean} isOn
 * @param {{ ids: number[], who: string, row?: Row, changed: Promise<number[]> }} whom Only those who
 *   were `changed` are changed back, and not those who were so already.
 */
export function recordMark(fact, isOn, { ids, who, row, changed }) {
  const { doing, did, save } = MARKS[fact];
  /** @type {Decision} */
  const decision = {
    ids,
    what: `${doing[Number(isOn)]} ${who}`,
    fact,
    before: { ...(ids.length === 1 && { [fact]: !isOn }), ...(row && { fan: row.fan }) },
    row,
    async reverse(send) {
      const ids = await changed;
      if (!ids.length) return `Taken back. Nothing was changed for ${who}.`;
      await save(send, ids, !isOn);
      return `${did[Number(!isOn)]} ${decision.ids.length > 1 ? counted(ids.length, 'account') : who}.`;
    },
  };
  account().decisions.record(decision);
  return decision;
}

/** @param {Batch} batch A batch of one click, which has ended. */
export function reportClick(batch) {
  if (!batch.only) return;
  const { id, login, state, reason, irreversible } = batch.only;
  const { failures } = account();
  const verb = VERBS[batch.action];
  const why = reason?.replace(/\.$/, '');
  if (state === 'done') {
    failures.delete(id);
    tellOfSuccess(batch, id, `${verb.did} ${login}.`);
  } else if (state === 'skipped' && irreversible) {
    // A dialog that opened by itself would swallow the keys that are meant for the next rows.
    failures.set(id, { text: 'Still followed, since unfollowing them cannot be undone.', needsPreview: true });
    const review = () => confirmBatch({ kind: 'one', action: 'unfollow', id, list: null });
    const text = `You still follow ${login}: unfollowing them cannot be undone.`;
    toast(text, { action: { label: 'Review…', run: review }, isProblem: true });
  } else if (state === 'skipped') {
    toast(`Skipped ${login}: ${why}.`);
  } else if (state === 'failed') {
    const couldNot = `Couldn’t ${verb.plain.toLowerCase()}`;
    failures.set(id, { text: `${couldNot}: ${why}.`, needsPreview: false });
    toast(`${couldNot} ${login}: ${why}. ${batch.problem?.next ?? ''}`, { isProblem: true });
  }
  if (state !== 'done' && isLatest(batch, id)) withdrawDecisionMessage();
  redraw();
}

/**
 * Whether the batch carries out what the user did last. Its end can come before its number does.
 * @param {Batch} batch
 * @param {number} id
 */
function isLatest(batch, id) {
  const { latest } = account().decisions;
  if (!latest) return true;
  return latest.fact === 'youFollow' && latest.ids[0] === id && batch.id >= (latest.batch ?? 0);
}

/**
 * @param {Batch} batch
 * @param {number} id
 * @param {string} text
 */
function tellOfSuccess(batch, id, text) {
  const { latest } = account().decisions;
  if (!isLatest(batch, id)) announce(text);
  else if (latest) tellIfLatest(latest, text);
  else tellOfDecision(text, batch.reversible > 0 && !batch.undoes ? () => undoBatch(batch) : undefined);
}

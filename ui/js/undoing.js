// Taking a decision back, by Ctrl/Cmd-Z or by any Undo button, and the message that offers to.

import { confirmBatch } from './dialogs/preview.js';
import { button } from './parts/controls.js';
import { attempt, toast, withdrawToasts } from './parts/toasts.js';
import { account } from './state.js';
import { returnFocusTo } from './views/list-focus.js';

/** @import { Batch, Row } from '../ipc' */
/** @import { Decision } from './decisions.js' */

/**
 * Each such message replaces the one before, so that a quick run of decisions does not cover the list.
 * @param {string} text
 * @param {() => unknown} [undo]
 */
export function tellOfDecision(text, undo) {
  toast(text, { action: undo && { label: 'Undo', run: undo }, topic: 'decision' });
}

/**
 * Says how a decision stands, unless the user has gone on to another.
 * @param {Decision} decision
 * @param {string} text
 */
export function tellIfLatest(decision, text) {
  const { decisions } = account();
  if (decisions.latest !== decision) return;
  tellOfDecision(text, canTakeBack(decision) ? () => takeBack(decision) : undefined);
}

export const withdrawDecisionMessage = () => withdrawToasts(({ topic }) => topic === 'decision');

/**
 * Shows the failure of a decision's command in place of what was said of it.
 * @template T
 * @param {Decision} decision
 * @param {Promise<T>} command
 * @param {string} lead
 */
export function attemptFor(decision, command, lead) {
  command.catch(() => account().decisions.latest === decision && withdrawDecisionMessage());
  return attempt(command, lead);
}

/** @param {Decision} decision */
const canTakeBack = (decision) => Boolean(account().decisions.last((other) => other === decision));

export function takeBackLast() {
  const decision = account().decisions.last();
  if (decision) takeBack(decision);
  else tellOfDecision('There is no decision to take back. Earlier actions can be undone from History.');
}

/** @param {Decision} decision */
export async function takeBack(decision) {
  if (!canTakeBack(decision)) return tellOfDecision(`It is too late to take back ${decision.what} from here.`);
  returnFocusTo(decision);
  const reversing = attemptFor(
    decision,
    account().decisions.takeBack(decision),
    `Couldn’t take back ${decision.what}.`,
  );
  tellIfLatest(decision, `Taking back ${decision.what}…`);
  const outcome = await reversing;
  if (outcome) tellIfLatest(decision, outcome);
}

/**
 * The Undo of the user's own decision about this person, if this fact about them is its doing.
 * @param {Row} row
 * @param {Decision['fact'] | undefined} fact
 * @param {import('./dom.js').Props} [props]
 */
export function undoButton(row, fact, props) {
  const decision =
    fact && account().decisions.last((it) => it.fact === fact && it.ids.length === 1 && it.ids[0] === row.id);
  if (!decision || decision.before[decision.fact] === row[decision.fact]) return null;
  const label = `Undo ${decision.what}`;
  return button('Undo', () => takeBack(decision), { class: 'link', 'aria-label': label, isOneClick: true, ...props });
}

/**
 * A single follow or unfollow is undone at once, since the button has just named the account.
 * @param {Batch} batch
 */
export async function undoBatch(batch) {
  if (batch.bulk || batch.action === 'block') return confirmBatch({ kind: 'undo', batch: batch.id });
  const { decisions } = account();
  const decision = decisions.last((it) => it.batch === batch.id);
  if (decision) await takeBack(decision);
  else await attempt(decisions.commit('take_back', { id: batch.id }));
}

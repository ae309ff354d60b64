// Before a bulk action: who is affected, who is skipped and why, and how long it will take.

import { h } from '../dom.js';
import { counted, duration, number } from '../format.js';
import { asProblem, call } from '../ipc.js';
import { button, problemNote } from '../parts/controls.js';
import { closeDialog, openDialog } from '../parts/dialog.js';
import { icon } from '../parts/icons.js';
import { attempt } from '../parts/toasts.js';
import { account, network, set, whyNoActions } from '../state.js';
import { VERBS } from '../words.js';
import { PreviewItems } from './preview-items.js';
import { offerSignIn } from './sign-in-needed.js';

/** @import { Problem, Targets } from '../../ipc' */

/**
 * The dialog opens at once and is filled in later, so that it never opens over what the user has gone on to.
 * @param {Targets} targets
 * @param {() => unknown} [onStart] Called as the user agrees.
 * @param {{ startsUnlessWarned?: boolean }} [options] For a batch that the user has agreed to before.
 */
export async function confirmBatch(targets, onStart, { startsUnlessWarned = false } = {}) {
  if (network().lookOnly) return offerSignIn('follow or unfollow');
  const owner = account();
  const state = { items: /** @type {PreviewItems | null} */ (null), problem: /** @type {Problem | null} */ (null) };
  const show = () => {
    if (state.problem) return { title: 'Nothing was changed', body: problemNote(state.problem), dismiss: 'Close' };
    if (state.items) return content(state.items, targets.kind, onStart);
    return { title: 'Preparing…', body: h('p.preparing', {}, 'Working out who is affected.') };
  };
  openDialog(show, () => state.items && attempt(state.items.discard()));
  const isWanted = () => account().dialog?.content === show;
  try {
    await owner.decisions.settled();
    if (!isWanted()) return;
    const items = new PreviewItems(await call('preview', { targets }));
    await items.load();
    if (!isWanted()) await (owner === account() && items.discard());
    else if (startsUnlessWarned && items.offered && !items.warnings.length) await start(items, onStart);
    else set(state, { items });
  } catch (thrown) {
    set(state, { problem: asProblem(thrown) });
  }
}

/**
 * @param {PreviewItems} items
 * @param {() => unknown} [onStart]
 */
async function start(items, onStart) {
  const { decisions, dialog } = account();
  const isAsShown = await items.settled();
  if (!isAsShown || account().dialog !== dialog) return;
  closeDialog();
  onStart?.();
  await attempt(decisions.commit('start_batch', { id: items.batch.id }));
}

/**
 * @param {PreviewItems} items
 * @param {Targets['kind']} kind
 * @param {() => unknown} [onStart]
 */
function content(items, kind, onStart) {
  const { batch, warnings } = items;
  const { action, waiting, skipped, timeLeft } = batch;
  const { plain: verb, whom } = VERBS[action];
  if (!items.offered) {
    const body = [
      h('p', {}, skipped ? 'Everyone picked would be skipped.' : 'Nothing is left to change.'),
      items.view(),
    ];
    return { title: `There is nobody to ${verb.toLowerCase()}`, body, dismiss: 'Close' };
  }
  const lead = {
    undo: 'This reverses only what that batch really changed. ',
    resume: 'This is the rest of the batch. ',
  };
  const pace = waiting
    ? `It takes about ${duration(timeLeft)}. Each account is checked again in its turn.`
    : 'Tick someone to put them back.';
  const single = batch.bulk ? undefined : batch.only?.login;
  const suffix = single && action === 'remove-follower' ? ' from your followers' : '';
  const isFollowingAgain = kind === 'undo' && (action === 'follow' || action === 'unfollow');
  const question = `${verb} ${single ?? counted(waiting, whom)}${isFollowingAgain ? ' again' : suffix}?`;
  return {
    title: waiting ? question : 'Everyone is left out',
    body: [
      !single && h('p', {}, kind === 'undo' || kind === 'resume' ? lead[kind] : '', pace),
      warnings.length > 0 && h('div.note.caution', {}, icon('alert'), h('div.warnings', {}, warnings.map(warningText))),
      problemNote(items.problem),
      items.view(),
    ],
    aside: items.summary(),
    actions: button(single || !waiting ? verb : `${verb} ${number(waiting)}`, () => start(items, onStart), {
      isOneClick: true,
      class: action === 'follow' || action === 'unblock' ? 'primary' : 'destructive',
      whyNot: whyNoActions() ?? (!waiting && 'Everyone is left out'),
    }),
  };
}

/** @param {string} warning In one of several lines, the first introduces a list of the rest. */
function warningText(warning) {
  const [lead, ...points] = warning.split('\n');
  if (!points.length) return h('p', {}, lead);
  const list = points.map((point) => h('li', {}, point));
  return h('div', {}, h('strong', {}, lead), h('ul.points', {}, list));
}

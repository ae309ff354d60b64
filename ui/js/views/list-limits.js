// What a list cannot show or cannot judge, said in its place or under its rows. It never looks like an
// empty list, or like an order that it does not have.

import { offerBlockingScope, signInButton, WHY_USER_SCOPE } from '../dialogs/sign-in-needed.js';
import { counted } from '../format.js';
import { syncNow } from '../frame/sidebar.js';
import { call } from '../ipc.js';
import { button, loadFailure, note, placeholder } from '../parts/controls.js';
import { network } from '../state.js';
import { activityNote } from './list-activity.js';
import { list, visit } from './list-state.js';

/** @import { Unjudged } from '../../ipc' */

/** Asks whom the filters cannot judge, and how many the order cannot place. */
export async function countUnplaced() {
  const { query, unjudged, unsorted } = list();
  await Promise.all([
    unjudged.from(call('unjudged', { query })),
    unsorted.from(call('count_unsorted', { list: query.list, sort: query.sort })),
  ]);
}

/** A sync reads the blocks only if the token is known to allow it, so opening their list asks too. */
export function refreshBlocked() {
  const { query, blocks } = list();
  blocks.clear();
  if (query.list === 'blocked' && !network().lookOnly) blocks.from(call('refresh_blocked'));
}

/** What stands in for a list that is empty only because it cannot be read. */
export function unreadableList() {
  const { lookOnly, restOnly, blocking, counts, possibleGhosts } = network();
  const { query, found, blocks } = list();
  const name = query.list;
  if (found || counts[name] > 0) return null;
  if (name === 'ghosts' && lookOnly)
    return placeholder(
      'ghost',
      'Sign in to find ghosts',
      'GitHub leaves deleted and suspended accounts out of its public lists.',
      signInButton({ class: 'primary' }),
    );
  if (name === 'ghosts' && restOnly)
    return placeholder(
      'ghost',
      'Ghosts can’t be found',
      'Only GitHub’s GraphQL API lists them, and it refuses this token.',
    );
  if (name === 'ghosts' && possibleGhosts > 0) {
    const text = 'Until they are checked, they stay in your other lists, marked “Possible ghost”.';
    return placeholder('ghost', describePossibleGhosts(), text, checkGhostsButton());
  }
  if (name !== 'blocked') return null;
  if (blocking === 'needs-scope') {
    const allow = button('Allow blocking…', () => offerBlockingScope(refreshBlocked), { class: 'primary' });
    return placeholder('blocked', 'Your blocks need one more permission', WHY_USER_SCOPE, allow);
  }
  if (blocks.problem) return loadFailure(blocks.problem, refreshBlocked);
  return blocks.value ? null : placeholder('blocked', 'Asking GitHub', 'Reading whom you have blocked.');
}

function describePossibleGhosts() {
  const { possibleGhosts, sync } = network();
  return `${counted(possibleGhosts, 'possible ghost')} ${sync ? 'being checked' : 'still to check'}`;
}

const checkGhostsButton = () => !network().sync && button('Check now', () => syncNow());

/** Why the rows on show may not be the whole answer. */
export function limitNote() {
  const { query, blocks } = list();
  const { possibleGhosts } = network();
  const hasRows = Boolean(visit()?.ids.length);
  if (query.list === 'blocked' && blocks.problem && hasRows)
    return note(`This list may be out of date. ${blocks.problem.cause}`, button('Try again', refreshBlocked));
  if (query.list === 'ghosts' && possibleGhosts > 0 && network().counts.ghosts > 0)
    return note(`There may be more: ${describePossibleGhosts()}.`, checkGhostsButton());
  return null;
}

/** Whom the filters cannot judge, and what would let them. */
export function unjudgedNotes() {
  const { found, unjudged } = list();
  return found ? [] : (unjudged.value ?? []).map(unjudgedNote);
}

/** @param {Unjudged} unjudged */
function unjudgedNote({ fact, count, text }) {
  const { awaitsDetails, lookOnly, sync } = network();
  if (fact === 'stars') return note(text);
  if (lookOnly) return note(`${text} Finding out needs sign-in.`, signInButton());
  if (fact === 'activity') return activityNote(text, count ?? 0);
  return note(awaitsDetails ? `${text} The first sync ${sync ? 'is still reading' : 'has yet to read'} that.` : text);
}

/** Says so where the list is not in the order that its menu names. */
export function orderNote() {
  const { query, found, unsorted } = list();
  const { lookOnly, restOnly, awaitsDetails, counts, sync } = network();
  // While the first sync reads them, the bar under this says so.
  if (found || !unsorted.value || (visit()?.ids.length ?? 0) < 2 || (awaitsDetails && sync)) return null;
  if (query.sort === 'pushed') {
    const text = `The last push of ${counted(unsorted.value, 'account')} is unknown, so they come last.`;
    // A filter on activity says as much already.
    if (list().unjudged.value?.some(({ fact }) => fact === 'activity')) return null;
    return unjudgedNote({ fact: 'activity', count: unsorted.value, text });
  }
  const [one, many] =
    query.sort === 'followers' ? ['follower count', 'follower counts'] : ['follow date', 'follow dates'];
  if (query.list === 'organizations' && query.sort !== 'followers')
    return note(`GitHub gives no ${many} for organizations, so these are not in that order.`);
  const text =
    unsorted.value >= counts[query.list] - (query.list === 'following' ? counts.organizations : 0)
      ? `No ${many} are known, so this list is not in that order.`
      : `The ${one} of ${counted(unsorted.value, 'account')} is unknown, so they come ${query.sort === 'oldest' ? 'first' : 'last'}.`;
  if (lookOnly) return note(`${text} Signing in adds ${many}.`, signInButton());
  return note(restOnly ? `${text} GitHub refuses this token the API that has them.` : text);
}

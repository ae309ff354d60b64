// Why someone no longer belongs in the list whose visit still shows them.

/** @import { ListName, Row } from '../../ipc' */
/** @import { Decision } from '../decisions.js' */

/**
 * @typedef {object} Reason
 * @property {string} text
 * @property {Decision['fact']} [fact] Set where a decision of the user's own can be the cause.
 */
/** @typedef {(row: Row) => Reason | false} Test */

/** @type {Test} */
const gone = (row) => row.ghost && { text: 'No longer on GitHub' };
/** @type {Test} */
const unfollowed = ({ youFollow, blocked, pending }) =>
  !youFollow && { text: pending ? 'Unfollowing…' : blocked ? 'Blocked' : 'Unfollowed', fact: 'youFollow' };
/** @type {Test} */
const followed = (row) =>
  row.youFollow && { text: row.pending ? 'Following back…' : 'Followed back', fact: 'youFollow' };
/** @type {Test} */
const noLongerFollowsYou = (row) => !row.followsYou && { text: row.blocked ? 'Blocked' : 'No longer follows you' };

/**
 * The first that holds is shown. The engine says who is in a list, in `store/schema.sql`. These only
 * put that into words, and let the user's own decision show before the engine has answered.
 * @type {Record<ListName, Test[]>}
 */
const REASONS = {
  'not-following-back': [
    gone,
    unfollowed,
    (row) => row.kept && { text: 'Kept', fact: 'kept' },
    (row) => row.followsYou && { text: 'Follows you now' },
  ],
  fans: [gone, followed, (row) => row.dismissed && { text: 'Dismissed', fact: 'dismissed' }, noLongerFollowsYou],
  ghosts: [
    (row) => !row.ghost && { text: 'Back on GitHub' },
    (row) => !row.youFollow && !row.followsYou && { text: row.pending ? 'Removing…' : 'Removed' },
  ],
  mutuals: [gone, unfollowed, noLongerFollowsYou],
  followers: [gone, noLongerFollowsYou],
  following: [gone, unfollowed],
  organizations: [gone, unfollowed],
  kept: [(row) => !row.kept && { text: 'No longer kept', fact: 'kept' }],
  dismissed: [(row) => !row.dismissed && { text: 'Restored', fact: 'dismissed' }],
  // The text that a removal replaced keeps someone in this list, so only the engine can tell who has left.
  noted: [],
  blocked: [(row) => !row.blocked && { text: 'Unblocked' }],
};

/**
 * @param {ListName} list
 * @param {Row} row
 * @param {boolean} isMissing Whether the engine leaves them out of the list as it is searched and filtered.
 * @returns {Reason | null}
 */
export function whyLeft(list, row, isMissing) {
  for (const test of REASONS[list]) {
    const reason = test(row);
    if (reason) return reason;
  }
  if (isMissing && list === 'noted' && !row.note) return { text: 'Note removed', fact: 'note' };
  return isMissing ? { text: 'No longer fits the search or the filters' } : null;
}

// Removing a follower, blocking and unblocking: where they are offered, and the permission that they need.

import { confirmBatch } from './dialogs/preview.js';
import { offerBlockingScope, offerSignIn } from './dialogs/sign-in-needed.js';
import { counted } from './format.js';
import { call } from './ipc.js';
import { account, network } from './state.js';

/** @import { ListName } from '../ipc' */
/** @import { Item } from './parts/menu.js' */

/** Not every GitHub server has blocks, and only asking tells. */
export function askWhetherBlocksExist() {
  const { blocking, lookOnly, obstacle, lastSync } = network();
  if (blocking !== 'unknown' || obstacle) account().askedAboutBlocksAt = 0;
  if (blocking !== 'unknown' || obstacle || lookOnly || lastSync === null) return;
  // After a failure they are not offered until the next sync.
  if (account().askedAboutBlocksAt === lastSync) return;
  account().askedAboutBlocksAt = lastSync;
  call('refresh_blocked').catch(() => {});
}

export function blocksExist() {
  const { blocking } = network();
  return blocking === 'available' || blocking === 'needs-scope';
}

/**
 * The items of a menu that remove or block, where GitHub has blocks.
 * @param {{ count: number, ids: () => number[], list: ListName | null, canRemove: boolean }} whom
 * @param {() => unknown} [onStart] Given for a selection.
 * @returns {Item[]}
 */
export function blockingItems({ count, ids, list, canRemove }, onStart) {
  if (!blocksExist()) return [];
  const remove = {
    label: onStart ? `Remove ${counted(count, 'follower')}…` : 'Remove follower…',
    run: () => confirmBlocking('remove-follower', ids(), list, onStart),
  };
  const block = {
    label: onStart ? `Block ${counted(count, 'account')}…` : 'Block…',
    run: () => confirmBlocking('block', ids(), list, onStart),
  };
  return canRemove ? [remove, block] : [block];
}

/**
 * Always through a preview. Without the permission, that comes after a new sign-in.
 * @param {'remove-follower' | 'block' | 'unblock'} action
 * @param {number[]} ids
 * @param {ListName | null} list
 * @param {() => unknown} [onStart] Given for a selection, which spares kept accounts even if it holds only one.
 */
export function confirmBlocking(action, ids, list, onStart) {
  const preview = () =>
    confirmBatch(onStart ? { kind: 'picked', action, ids, list } : { kind: 'one', action, id: ids[0], list }, onStart);
  if (network().lookOnly) offerSignIn('block or unblock');
  else if (network().blocking === 'needs-scope') offerBlockingScope(preview);
  else preview();
}

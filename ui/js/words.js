// The words for the engine's names: lists, signals, and what changed. Each table is typed by the
// engine's names, so the type check fails until a new name has its row.

import { compact, counted, duration, githubNow, monthAndYear, number } from './format.js';

/** @import { Action, Changes, HistoryKind, ListName, Settings, Signal, SignalFilter, SpareReason } from '../ipc' */
/** @import { IconName } from './parts/icons.js' */

/**
 * The keys of a table, with their type.
 * @template {string} Key
 * @param {Record<Key, unknown>} table
 */
export const keysOf = (table) => /** @type {Key[]} */ (Object.keys(table));

/** The sidebar's groups of lists. An empty list under Review is good news. */
export const LIST_GROUPS = /** @type {const} */ (['Review', 'Network', 'Your lists']);

/**
 * In the sidebar's order.
 * @type {Record<ListName, { title: string, group: typeof LIST_GROUPS[number], icon: IconName, about: string, empty: [string, string] }>}
 */
export const LISTS = {
  'not-following-back': {
    title: 'Not following back',
    group: 'Review',
    icon: 'outgoing',
    about: 'People you follow who don’t follow you. Kept accounts and organizations are left out.',
    empty: ['Nobody to review', 'Everyone you follow follows you back, or is on your keep list.'],
  },
  fans: {
    title: 'Fans',
    group: 'Review',
    icon: 'incoming',
    about: 'Followers you haven’t decided about yet. Follow back, or dismiss them.',
    empty: ['You’re all caught up', 'You have followed back or dismissed every follower.'],
  },
  ghosts: {
    title: 'Ghosts',
    group: 'Review',
    icon: 'ghost',
    about: 'Deleted or suspended accounts that GitHub still lists. Unfollow those you follow.',
    empty: ['No ghosts', 'No deleted or suspended account was found in your network.'],
  },
  mutuals: {
    title: 'Mutuals',
    group: 'Network',
    icon: 'mutual',
    about: 'People you follow who follow you too.',
    empty: ['No mutuals yet', 'People appear here once you follow each other.'],
  },
  followers: {
    title: 'Followers',
    group: 'Network',
    icon: 'people',
    about: 'Everyone who follows you.',
    empty: ['No followers yet', 'New ones appear here after a sync.'],
  },
  following: {
    title: 'Following',
    group: 'Network',
    icon: 'person',
    about: 'Everyone you follow, organizations included.',
    empty: ['You don’t follow anyone', 'Search for someone above to follow them from here.'],
  },
  organizations: {
    title: 'Organizations',
    group: 'Network',
    icon: 'building',
    about: 'Organizations you follow. They can’t follow back, so they never count as not doing so.',
    empty: ['No organizations', 'Those you follow on GitHub appear here.'],
  },
  kept: {
    title: 'Kept',
    group: 'Your lists',
    icon: 'bookmark',
    about: 'Accounts you follow whatever they do. No bulk unfollow can reach them.',
    empty: ['Nobody is kept', 'Choose Keep beside someone you follow, or import a list from another tool.'],
  },
  dismissed: {
    title: 'Dismissed',
    group: 'Your lists',
    icon: 'archive',
    about: 'Fans you chose not to follow back. They aren’t told, and no bulk follow can reach them.',
    empty: ['Nobody is dismissed', 'Choose Dismiss beside a fan whom you don’t want to follow back.'],
  },
  noted: {
    title: 'Noted',
    group: 'Your lists',
    icon: 'note',
    about: 'Everyone you wrote a note about, also if they have left your lists or GitHub.',
    empty: ['No notes yet', 'Press N on someone’s row, or choose Add a note in their details.'],
  },
  blocked: {
    title: 'Blocked',
    group: 'Your lists',
    icon: 'blocked',
    about: 'Accounts you have blocked on GitHub. This list is never put in your Gist.',
    empty: ['Nobody is blocked', 'To block someone, open the menu in their details, or beside a selection.'],
  },
};

/**
 * @param {Signal} signal
 * @returns {{ label: string, reason: string }}
 */
export function describeSignal(signal) {
  switch (signal.kind) {
    case 'left-soon': {
      const time = duration(signal.within, Math.ceil);
      return {
        label: `Left within ${time} of your follow`,
        reason: `They followed you, you followed back, and a sync ${time} later found that they had unfollowed.`,
      };
    }
    case 'repeats':
      return {
        label: `Unfollowed you ${number(signal.unfollows)} times`,
        reason: 'They have followed and unfollowed you more than once.',
      };
    case 'follows-thousands':
      return {
        label: `Follows ${compact(signal.following)} accounts`,
        reason: `Their profile shows that they follow ${number(signal.following)} accounts.`,
      };
    case 'inactive':
      return signal.since === null
        ? {
            label: 'No public pushes',
            reason: 'They own no public repository with a push. Private work isn’t visible.',
          }
        : {
            label: `No pushes for ${duration(githubNow() - signal.since, Math.floor)}`,
            reason: `Their own public repositories were last pushed to in ${monthAndYear(signal.since)}. Other work isn’t visible.`,
          };
    case 'starred':
      return {
        label: 'You starred their work',
        reason: `You starred ${number(signal.repositories)} of their repositories.`,
      };
    case 'noted':
      return { label: 'Noted', reason: 'You wrote a note about them.' };
  }
}

/**
 * What other people did, as in "3 new followers, 1 unfollow". Empty if nothing.
 * @param {Changes} changes
 */
export function describeChanges(changes) {
  const parts = [
    changes.followedYou && counted(changes.followedYou, 'new follower'),
    changes.unfollowedYou && counted(changes.unfollowedYou, 'unfollow'),
    changes.gone && `${counted(changes.gone, 'account')} gone`,
    changes.back && `${counted(changes.back, 'account')} back`,
    changes.renamed && `${number(changes.renamed)} renamed`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** @type {Record<Action, { plain: string, doing: string, did: string, whom: string }>} */
export const VERBS = {
  follow: { plain: 'Follow', doing: 'Following', did: 'Followed', whom: 'account' },
  unfollow: { plain: 'Unfollow', doing: 'Unfollowing', did: 'Unfollowed', whom: 'account' },
  'remove-follower': { plain: 'Remove', doing: 'Removing', did: 'Removed', whom: 'follower' },
  block: { plain: 'Block', doing: 'Blocking', did: 'Blocked', whom: 'account' },
  unblock: { plain: 'Unblock', doing: 'Unblocking', did: 'Unblocked', whom: 'account' },
};

/**
 * `name` is for a chip or a narrow tag, and `filter` for the menu of filters.
 * @type {Record<SignalFilter, { name: string, filter: (settings: Settings) => string, tone: 'good' | 'plain' | 'caution' }>}
 */
export const SIGNALS = {
  'left-soon': { name: 'Left soon', filter: () => 'Left soon after you followed back', tone: 'caution' },
  repeats: { name: 'Repeats', filter: () => 'Followed and unfollowed repeatedly', tone: 'caution' },
  'follows-thousands': { name: 'Follows thousands', filter: () => 'Follows thousands of accounts', tone: 'caution' },
  inactive: {
    name: 'No recent pushes',
    filter: (settings) => `No pushes for ${counted(settings['inactive-months'], 'month')}`,
    tone: 'plain',
  },
  starred: { name: 'Starred', filter: () => 'You starred their work', tone: 'good' },
  noted: { name: 'Noted', filter: () => 'You wrote a note', tone: 'good' },
  'activity-unknown': { name: 'Activity unknown', filter: () => 'Activity unknown', tone: 'plain' },
};

/**
 * Whom "Select all" left out, in words that follow their number.
 * @type {Record<SpareReason, (settings: Settings) => string>}
 */
export const SPARE_REASONS = {
  'follow-bait': () => 'marked “Left soon” or “Repeats”',
  recent: ({ 'grace-days': days }) => `you followed in the last ${days === 1 ? 'day' : counted(days, 'day')}`,
  noted: () => 'with your note',
  starred: () => 'whose work you starred',
};

/**
 * In the order of History's menu. A kind that `needsBlocks` is offered only where GitHub has them.
 * @type {Record<HistoryKind, { name: string, needsBlocks?: true }>}
 */
export const HISTORY_KINDS = {
  'followed-you': { name: 'Followed you' },
  'unfollowed-you': { name: 'Unfollowed you' },
  'account-gone': { name: 'Accounts gone' },
  'account-back': { name: 'Accounts back' },
  renamed: { name: 'Renamed' },
  'you-followed': { name: 'You followed' },
  'you-unfollowed': { name: 'You unfollowed' },
  'you-removed': { name: 'You removed', needsBlocks: true },
  'you-blocked': { name: 'You blocked', needsBlocks: true },
  'you-unblocked': { name: 'You unblocked', needsBlocks: true },
};

export const GIST_IS_UNLISTED = 'Secret means unlisted, not private: anyone who has its address can read it.';

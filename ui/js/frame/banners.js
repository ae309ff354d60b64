// What the user should know wherever they are, each with its next step.

import { changeSetting } from '../change-setting.js';
import { restoreBackup } from '../dialogs/backup.js';
import { isGistInUse } from '../dialogs/note-sharing.js';
import { h } from '../dom.js';
import { and, counted, date, fromNow, githubNow, timeOfDay } from '../format.js';
import { call } from '../ipc.js';
import { button, iconButton } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { attempt, toast } from '../parts/toasts.js';
import {
  account,
  app,
  awaitsFirstSync,
  beginSignIn,
  hasEarlyLists,
  hasFirstSyncStopped,
  hooks,
  network,
  set,
} from '../state.js';
import { describeChanges } from '../words.js';
import { setDemo, syncNow } from './sidebar.js';

/** @import { Problem, SyncReport } from '../../ipc' */
/** @import { Child } from '../dom.js' */
/** @import { IconName } from '../parts/icons.js' */

const KEEP_FRESH_MINUTES = 12 * 60;
const GIST_UNREAD = 'Keeps, notes and settings from your other devices are missing for now';

export const newNotices = () => ({
  welcome: '',
  /** Whether a first sync has just found no Gist, so that the user may have moved here with a backup. */
  offersRestore: false,
  lastReport: /** @type {SyncReport | null} */ (null),
  /** When the sync of that report ended. */
  reportedSync: /** @type {number | null} */ (null),
  /** @type {Set<string>} */
  dismissed: new Set(),
  /** Whether the user has asked for a sync since the last one ended. */
  wasSyncAskedFor: false,
});

/** @param {SyncReport} report */
export async function onSyncReport(report) {
  const { notices } = account();
  // What it says of the Gist goes by the status.
  await hooks.refresh();
  if (notices !== account().notices) return;
  const { kind, restored, changes, imported, warnings, madeGist } = report;
  const wasAskedFor = notices.wasSyncAskedFor;
  set(notices, { lastReport: report, reportedSync: network().lastSync, wasSyncAskedFor: false });
  if (kind === 'first' && !imported) notices.offersRestore = madeGist || !isGistInUse();
  if (imported) {
    const dismissed = imported.dismissed > 0 ? [counted(imported.dismissed, 'dismissed fan')] : [];
    const came = and([counted(imported.settings, 'setting'), counted(imported.kept, 'kept account'), ...dismissed]);
    const baseline = `History starts from its ${counted(imported.followers, 'follower')} of ${date(imported.at)}`;
    notices.welcome = `Brought over ${came} from the Follow Sync web app. ${baseline}. Its Gist was not changed.`;
  }
  // A warning can be about people who left and are not counted yet.
  const news = describeChanges(changes) || (warnings.length > 0 ? '' : 'nobody came or left');
  const outcome = news ? `: ${news}.` : '.';
  if (restored) toast(`Restored from your Gist, then synced${outcome}`);
  else if (kind === 'first')
    toast(network().gist.unread ? 'Your lists are read, but your Gist is not.' : 'Your lists are ready.');
  // A scheduled sync that found nothing is not worth an interruption.
  else if (wasAskedFor || describeChanges(changes)) toast(`Synced${outcome}`);
}

/**
 * The way out of a problem that stops syncing.
 * @param {Problem} problem
 */
export function recoveryButton({ kind }) {
  if (kind === 'sign-in-needed' || kind === 'missing-scope' || kind === 'no-keyring') return signInAgain();
  return button('Try again', () => (network().obstacle ? attempt(call('reconnect')) : syncNow()));
}

/** The last sync's warnings, less those that something else on show already gives. */
function syncWarnings() {
  const { lastReport, reportedSync } = account().notices;
  const { lastSync, tokenWarning } = network();
  // A later sync, which may be the command line's, has outdated them.
  if (!lastReport || reportedSync !== lastSync) return [];
  const { warnings, gistFailures, departuresWarning, notices } = lastReport;
  // The status says how the Gist stands, for as long as that is so.
  const toldElsewhere = [tokenWarning, ...gistFailures, account().place === 'history' && departuresWarning];
  toldElsewhere.push(...notices.map((notice) => notice.text));
  return warnings.filter((text) => !toldElsewhere.includes(text));
}

/** It is there for as long as its account is, so it alone can stand above the page. */
export function demoBanner() {
  const leave = button('Leave the demo', () => setDemo(false));
  return app.status.demo && banner('info', 'info', 'Demo', 'Everyone here is invented. Nothing reaches GitHub.', leave);
}

export function banners() {
  const { notices } = account();
  const { missingScopes, gist, syncPrompt, sync, lastSync, tokenWarning, obstacle } = network();
  const isNew = (/** @type {string} */ text) => text && !notices.dismissed.has(text);
  return [
    (lastSync !== null || (hasEarlyLists() && !awaitsFirstSync())) && problemBanner(),
    owedUnblocksBanner(),
    ...noticeBanners(),
    lastSync !== null &&
      !obstacle &&
      gist.unread &&
      gist.problem &&
      isNew(GIST_UNREAD) &&
      unreadGistBanner(gist.problem),
    tokenWarning && isNew(tokenWarning) && !obstacle && expiryBanner(tokenWarning),
    missingScopes.includes('user:follow') &&
      banner(
        'caution',
        'alert',
        'You can look, but not follow or unfollow',
        'Your token lacks the user:follow scope.',
        signInAgain(),
      ),
    gist.condition === 'public' &&
      account().place !== 'settings' &&
      banner(
        'problem',
        'alert',
        'Your Gist is public',
        'Nothing more is written to it.',
        button('Open Settings', () => hooks.go('settings')),
      ),
    syncPrompt &&
      !sync &&
      banner(
        'info',
        'clock',
        `Last synced ${fromNow(lastSync ?? 0)}`,
        'A network this large syncs only when you ask, unless you keep it fresh.',
        [button('Keep it fresh', keepFresh, { title: 'Sync every 12 hours' }), button('Sync now', () => syncNow())],
      ),
    isNew(notices.welcome) && banner('info', 'good', 'Welcome', notices.welcome, dismissButton(notices.welcome)),
    notices.offersRestore && restoreBanner(),
    ...syncWarnings()
      .filter(isNew)
      .map((text) => banner('caution', 'alert', '', text, dismissButton(text))),
  ];
}

/** What has happened to the user's own data. Each stays, across restarts, until it is dismissed. */
export function noticeBanners() {
  return app.status.notices.map(({ kind, text }) => {
    const dismiss = iconButton('close', 'Dismiss', () => attempt(call('dismiss_notice', { kind })));
    const show =
      kind === 'replaced-notes' && account().place !== 'noted' && button('Show notes', () => hooks.go('noted'));
    return banner('caution', 'alert', '', text, [show, dismiss]);
  });
}

function restoreBanner() {
  const dismiss = iconButton('close', 'Dismiss', () => set(account().notices, { offersRestore: false }));
  const text = 'A backup brings back your keeps, notes and history.';
  return banner('info', 'info', 'Moving from another device?', text, [
    button('Restore a backup…', restoreBackup),
    dismiss,
  ]);
}

async function keepFresh() {
  const isSaved = await changeSetting('stale-minutes', KEEP_FRESH_MINUTES);
  if (isSaved) toast('It now syncs every 12 hours. Settings can change that.');
}

/** @param {string} warning The engine's words, which give the time in UTC. */
function expiryBanner(warning) {
  const at = network().tokenExpiresAt ?? 0;
  const title = `Your token ${at > githubNow() ? 'expires' : 'expired'} on ${date(at)} at ${timeOfDay(at)}`;
  return banner('caution', 'clock', title, 'Syncing stops without a new one.', [signInAgain(), dismissButton(warning)]);
}

/** @param {Problem} problem */
function unreadGistBanner(problem) {
  const actions = [!network().sync && recoveryButton(problem), dismissButton(GIST_UNREAD)];
  return banner('caution', 'alert', GIST_UNREAD, `Your Gist could not be read. ${problem.cause}`, actions);
}

function owedUnblocksBanner() {
  const { unblocksOwed, batches } = network();
  // A removal that is running owes one for a moment, and sees to it.
  const isRemoving = batches.some(({ action, state }) => action === 'remove-follower' && state === 'running');
  if (!unblocksOwed.length || isRemoving) return null;
  const who = unblocksOwed.length > 3 ? counted(unblocksOwed.length, 'account') : and(unblocksOwed);
  const unblock = () => attempt(account().decisions.commit('finish_unblocks'));
  const text = 'Removing a follower was interrupted between the block and the unblock.';
  return banner('caution', 'blocked', `${who} may still be blocked`, text, button('Unblock now', unblock));
}

function problemBanner() {
  const { obstacle, syncProblem, sync } = network();
  if (obstacle?.kind === 'offline') {
    return banner(
      'caution',
      'offline',
      'You’re offline',
      'These are your stored lists. Following and unfollowing are off until GitHub answers.',
      recoveryButton(obstacle),
    );
  }
  if (obstacle)
    return banner(
      'problem',
      'alert',
      '',
      `${obstacle.cause} ${obstacle.next} Your stored lists stay readable.`,
      recoveryButton(obstacle),
    );
  if (sync) return null;
  if (syncProblem) {
    const text = `${syncProblem.cause} ${syncProblem.next}`;
    return banner('problem', 'alert', 'The last sync failed', text, recoveryButton(syncProblem));
  }
  if (!hasFirstSyncStopped()) return null;
  const missing = network().awaitsDetails
    ? 'Follow dates, details and ghosts are not read yet.'
    : 'Your followers are not all read yet.';
  return banner(
    'caution',
    'alert',
    'The first sync has stopped',
    missing,
    button('Go on', () => syncNow()),
  );
}

function signInAgain() {
  if (app.status.tokenFromEnvironment) return h('span', {}, 'Change FOLLOW_SYNC_TOKEN and restart.');
  return button('Sign in again', () => beginSignIn('same-account'));
}

/** @param {string} text */
function dismissButton(text) {
  const { notices } = account();
  return iconButton('close', 'Dismiss', () => set(notices, { dismissed: notices.dismissed.add(text) }));
}

/**
 * @param {'info' | 'caution' | 'problem'} tone
 * @param {IconName} name
 * @param {string} title
 * @param {string} text
 * @param {Child} action
 */
function banner(tone, name, title, text, action) {
  const message = h('p', {}, title && h('strong', {}, /[.?]$/.test(title) ? `${title} ` : `${title}. `), text);
  return h('div.banner', { class: tone, role: tone === 'problem' ? 'alert' : 'status' }, icon(name), message, action);
}

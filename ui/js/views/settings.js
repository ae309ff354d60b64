// Settings. Each one applies as soon as it is changed.

import { backUp, restoreBackup } from '../dialogs/backup.js';
import { showDoctor } from '../dialogs/doctor.js';
import { mayHaveSharedNotes, offerFreshGist } from '../dialogs/note-sharing.js';
import { signInButton } from '../dialogs/sign-in-needed.js';
import { h } from '../dom.js';
import { bytes, date, moment, number, timeOfDay } from '../format.js';
import { showShortcuts } from '../frame/shortcuts.js';
import { syncNow } from '../frame/sidebar.js';
import { call } from '../ipc.js';
import { button, linkButton, pageHeader } from '../parts/controls.js';
import { confirmDanger } from '../parts/dialog.js';
import { icon } from '../parts/icons.js';
import { attempt, toast } from '../parts/toasts.js';
import { account, app, hooks, network } from '../state.js';
import { row, settingsIn, switchControl } from './setting-controls.js';

/** @import { Budget } from '../../ipc' */
/** @import { Child } from '../dom.js' */
/** @import { Section } from './setting-controls.js' */

export const enter = () => account().refusedSettings.clear();
export async function load() {}

export function view() {
  const { startAtLogin, demo, version } = app.status;
  const { lastSync, lastFullSync, nextSync, budgets, sync, restOnly, lookOnly } = network();
  const atLogin = (/** @type {boolean} */ on) =>
    attempt(account().decisions.commit('set_start_at_login', { on })).then(hooks.refresh);
  const next =
    nextSync === null
      ? 'A network this large syncs only when you ask.'
      : `Next: ${nextSync > Date.now() ? moment(nextSync) : 'now'}.`;
  /** @type {Record<Section, Child[]>} */
  const sections = {
    Appearance: [settingsIn('Appearance')],
    Reviewing: [settingsIn('Reviewing')],
    Syncing: [
      settingsIn('Syncing'),
      row(lastSync ? `Last synced ${moment(lastSync)}` : 'Not synced yet', next, null),
      restOnly &&
        !lookOnly &&
        row(
          'GitHub refuses this token its GraphQL API',
          'Lists, history and actions work without it. New ghosts, bios, follow dates, activity and searching GitHub don’t. It is tried again each day.',
          null,
        ),
      row(
        'Full sync',
        `Reads everyone again, which also finds renames and profile edits.${lastFullSync ? ` The last was on ${date(lastFullSync)}.` : ''}`,
        button('Run a full sync', () => syncNow('full'), { whyNot: Boolean(sync) && 'A sync is running' }),
      ),
    ],
    'Your data': yourData(),
    'Your Gist': gist(),
    'This device': [
      settingsIn('This device'),
      !demo &&
        row(
          'Start at login',
          'Starts in the tray, where there is one.',
          switchControl('Start at login', startAtLogin, atLogin),
        ),
      row('Keyboard shortcuts', '', button('Show', showShortcuts, { 'aria-label': 'Show keyboard shortcuts' })),
      row(`Follow Sync ${version}`, 'A read-only check of your token and of GitHub, safe to paste into a bug report.', [
        button('Show the logs', () => attempt(call('show_logs'))),
        button('Run a check', showDoctor),
      ]),
    ],
    Advanced: [
      settingsIn('Advanced'),
      row(
        'What is left of GitHub’s hourly budget',
        [!lookOnly && budget('GraphQL', budgets.graphql), !lookOnly && h('br'), budget('REST', budgets.rest)],
        null,
      ),
    ],
  };
  const panels = Object.entries(sections).map(([title, rows]) =>
    h('section', {}, h('h2', {}, title), h('div.panel', {}, ...rows)),
  );
  return h(
    'div.page.scroller',
    { key: 'settings' },
    pageHeader('Settings', 'Each change applies at once.'),
    h('div.settings', {}, panels),
  );
}

function yourData() {
  const { lastBackup } = network();
  const daily = `A sync saves one there each day, and keeps seven.${lastBackup ? ` The latest is from ${moment(lastBackup)}.` : ''}`;
  return [
    row(
      'Backup',
      'One file with your keeps, dismissals, notes and history, to keep safe or to move to another device.',
      [button('Restore…', restoreBackup, { 'aria-label': 'Restore a backup' }), button('Back up…', backUp)],
    ),
    row(
      'Daily backups in the data folder',
      daily,
      button('Show the data folder', () => attempt(call('show_data_folder'))),
    ),
  ];
}

function gist() {
  const { condition, url, bytes: size, lastWrite, problem } = network().gist;
  if (condition === 'needs-sign-in')
    return [
      row(
        'A Gist needs sign-in',
        'It lets another device start at once, with your history and keep list.',
        signInButton(),
      ),
    ];
  const state = {
    off: 'Off on this device',
    'not-made': 'Not made yet',
    'up-to-date': 'Up to date',
    'write-owed': 'Your latest changes will be saved shortly',
    public: 'Public, so no longer written',
    'no-scope': 'Not available',
    trouble: 'Not up to date',
  }[condition];
  const facts = url ? `${bytes(size)}${lastWrite ? `, last written from here ${moment(lastWrite)}` : ''}.` : '';
  const consequences = [
    h(
      'p',
      {},
      'It is deleted from GitHub with all its revisions, and turned off on this device. Your lists here stay.',
    ),
    h('p', {}, 'Any other device where it is still on will make it again.'),
  ];
  const remove = () =>
    confirmDanger('Delete your Gist?', consequences, 'Delete the Gist', () =>
      account()
        .decisions.commit('delete_gist')
        .then(() => toast('Your Gist was deleted.')),
    );
  return [
    settingsIn('Your Gist'),
    (condition !== 'off' || url) &&
      row(
        state,
        problem ? h('span.loss', {}, `${problem.cause} ${problem.next}`) : facts,
        url && [
          linkButton(['Open', icon('external')], { to: 'gist' }, { 'aria-label': 'Open your Gist' }),
          !app.status.settings['share-notes'] && mayHaveSharedNotes() && button('Make afresh…', offerFreshGist),
          button('Delete…', remove, { class: 'danger', 'aria-label': 'Delete your Gist' }),
        ],
      ),
  ];
}

/**
 * @param {string} name
 * @param {Budget | null} budget
 */
function budget(name, budget) {
  if (!budget) return `${name}: no limit reported.`;
  if (budget.resetsAt < Date.now()) return `${name}: renewed since the last sync.`;
  return `${name}: ${number(budget.remaining)} of ${number(budget.limit)}, until ${timeOfDay(budget.resetsAt)}.`;
}

// Settings. Each one applies as soon as it is changed.

import { showDoctor } from '../dialogs/doctor.js';
import { signInButton } from '../dialogs/sign-in-needed.js';
import { h, inputOf } from '../dom.js';
import { bytes, date, moment, number, timeOfDay } from '../format.js';
import { showShortcuts } from '../frame/shortcuts.js';
import { syncNow } from '../frame/sidebar.js';
import { asProblem, call } from '../ipc.js';
import { button, linkButton, pageHeader, segments } from '../parts/controls.js';
import { confirmDanger } from '../parts/dialog.js';
import { icon } from '../parts/icons.js';
import { attempt, toast } from '../parts/toasts.js';
import { app, hooks, network, redraw } from '../state.js';
import { GIST_IS_UNLISTED } from '../words.js';

/** @import { Budget, SettingKey } from '../../ipc' */
/** @import { Child } from '../dom.js' */

/** What was last typed into a field and refused, by key. */
const refusals = new Map();

export const enter = () => refusals.clear();
export async function load() {}

export function view() {
  const { settings, startAtLogin, demo, version, checksForReleases } = app.status;
  const { lastSync, lastFullSync, nextSync, budgets, sync, restOnly, lookOnly } = network();
  const atLogin = (/** @type {boolean} */ on) => attempt(call('set_start_at_login', { on })).then(hooks.refresh);
  const next =
    nextSync === null
      ? 'A network this large syncs only when you ask.'
      : `Next: ${nextSync > Date.now() ? moment(nextSync) : 'now'}.`;
  const sections = [
    section('Appearance', [
      row(
        'Theme',
        '',
        segments(
          'Theme',
          [
            ['system', 'System'],
            ['light', 'Light'],
            ['dark', 'Dark'],
          ],
          settings.theme,
          (theme) => change('theme', theme),
        ),
      ),
      toggle('show-avatars', 'Show avatars', 'Otherwise initials are shown, and no pictures are fetched.'),
      row(
        'Rows on a page',
        '',
        segments(
          'Rows on a page',
          ['50', '100', '200', '500'].map((size) => [size, size]),
          String(settings['page-size']),
          (size) => change('page-size', Number(size)),
        ),
      ),
    ]),
    section('Reviewing', [
      field(
        'grace-days',
        'Give people time to follow back',
        '“Select all” in Not following back leaves out follows this recent. 0 turns it off.',
        'days',
      ),
      field(
        'inactive-months',
        'Flag accounts with no pushes for',
        'Only pushes to their own public repositories count.',
        'months',
      ),
    ]),
    section('Syncing', [
      field('stale-minutes', 'Sync every', 'Leave it empty to go by the size of your network.', 'minutes', 'Auto'),
      field('ghost-batch-size', 'Check possible ghosts', 'Batches go a second apart.', 'at a time'),
      row(lastSync ? `Last synced ${moment(lastSync)}` : 'Not synced yet', next, null),
      row(
        'What is left of GitHub’s hourly budget',
        [!lookOnly && budget('GraphQL', budgets.graphql), !lookOnly && h('br'), budget('REST', budgets.rest)],
        null,
      ),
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
    ]),
    section('Your Gist', gist()),
    section('This device', [
      toggle(
        'notifications',
        'Notify me of changes',
        'One notification for each sync that finds someone came or left.',
      ),
      !demo &&
        row(
          'Start at login',
          'Starts in the tray, where there is one.',
          switchControl('Start at login', startAtLogin, atLogin),
        ),
      checksForReleases &&
        toggle('update-check', 'Tell me of a new version', 'Asks GitHub once a day, without your token.'),
      row('Keyboard shortcuts', '', button('Show', showShortcuts, { 'aria-label': 'Show keyboard shortcuts' })),
      row(
        `Follow Sync ${version}`,
        'A read-only check of your token and of GitHub, safe to paste into a bug report.',
        button('Run a check', showDoctor),
      ),
    ]),
  ];
  const about =
    'Avatars, rows on a page, the time to follow back, the sync interval and the ghost batch follow you to your other devices.';
  return h('div.page.scroller', { key: 'settings' }, pageHeader('Settings', about), h('div.settings', {}, sections));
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
      call('delete_gist').then(() => toast('Your Gist was deleted.')),
    );
  return [
    toggle(
      'gist',
      'Keep a copy in a secret Gist',
      `It lets another device start at once, with your history and keep list. ${GIST_IS_UNLISTED}`,
    ),
    row(
      state,
      problem ? h('span.loss', {}, `${problem.cause} ${problem.next}`) : facts,
      url && [
        linkButton(['Open', icon('external')], { to: 'gist' }, { 'aria-label': 'Open your Gist' }),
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

/**
 * @param {SettingKey} key
 * @param {string | number | boolean | null} value
 */
async function change(key, value) {
  await attempt(call('set_setting', { key, value }));
  await hooks.refresh();
}

/**
 * @param {string} title
 * @param {Child[]} rows
 */
function section(title, rows) {
  return h('section', {}, h('h2', {}, title), h('div.panel', {}, ...rows));
}

/**
 * @param {string} title
 * @param {Child} about
 * @param {Child} control
 */
function row(title, about, control) {
  return h(
    'div.setting',
    {},
    h('div', {}, h('div', {}, title), about && h('p.hint', {}, about)),
    h('div.buttons', {}, control),
  );
}

/**
 * @param {'show-avatars' | 'notifications' | 'gist' | 'update-check'} key
 * @param {string} title
 * @param {string} about
 */
function toggle(key, title, about) {
  return row(
    title,
    about,
    switchControl(title, app.status.settings[key], (on) => change(key, on)),
  );
}

/**
 * @param {string} label
 * @param {boolean} isOn
 * @param {(on: boolean) => unknown} turn
 */
function switchControl(label, isOn, turn) {
  return button('', () => turn(!isOn), { class: 'switch', role: 'switch', 'aria-checked': isOn, 'aria-label': label });
}

/**
 * @param {'grace-days' | 'inactive-months' | 'stale-minutes' | 'ghost-batch-size'} key
 * @param {string} title
 * @param {string} about
 * @param {string} unit
 * @param {string} [placeholder]
 */
function field(key, title, about, unit, placeholder) {
  const refusal = refusals.get(key);
  /** @param {Event} event */
  const onchange = async (event) => {
    const text = inputOf(event).value.trim();
    try {
      await call('set_setting', { key, value: /^\d{1,9}$/.test(text) ? Number(text) : text || null });
      await hooks.refresh();
      refusals.delete(key);
    } catch (thrown) {
      refusals.set(key, { text, next: asProblem(thrown).next.replace('null', 'nothing') });
    }
    redraw();
  };
  const value = refusal?.text ?? String(app.status.settings[key] ?? '');
  const input = h('input.amount', {
    id: key,
    inputmode: 'numeric',
    value,
    placeholder,
    onchange,
    'aria-label': `${title}, ${unit}`,
    'aria-invalid': Boolean(refusal),
  });
  return row(title, refusal ? h('span.loss', { role: 'alert' }, `Not saved. ${refusal.next}`) : about, [
    input,
    h('span.hint.unit', {}, unit),
  ]);
}

// The control of each setting. What a setting can be comes from the engine's table, and its words are here.

import { changeSetting } from '../change-setting.js';
import { isGistInUse, turnGist, turnNoteSharing } from '../dialogs/note-sharing.js';
import { h, inputOf } from '../dom.js';
import { number } from '../format.js';
import { asProblem } from '../ipc.js';
import { button, segments } from '../parts/controls.js';
import { SETTING_RULES } from '../setting-rules.js';
import { account, app, hooks, redraw } from '../state.js';
import { GIST_IS_UNLISTED, keysOf } from '../words.js';

/** @import { JsonValue, SettingKey } from '../../ipc' */
/** @import { Child } from '../dom.js' */
/** @typedef {'Appearance' | 'Reviewing' | 'Syncing' | 'Your data' | 'Your Gist' | 'This device' | 'Advanced'} Section */

/**
 * A number needs its `unit`.
 * A switch with `turn` has something to ask or to offer, and changes the setting itself.
 * @template {SettingKey} Key
 * @typedef {{ section: Section, title: string, about?: string, isOffered?: () => boolean, turn?: (isOn: boolean) => unknown }
 *   & (typeof SETTING_RULES[Key]['allowed']['kind'] extends 'number' ? { unit: string } : { unit?: never })} Words
 */

/**
 * In the order in which they are shown.
 * @type {{ [Key in SettingKey]: Words<Key> }}
 */
const SETTINGS = {
  theme: { section: 'Appearance', title: 'Theme' },
  'show-avatars': {
    section: 'Appearance',
    title: 'Show avatars',
    about: 'Otherwise initials are shown, and no pictures are fetched.',
  },
  'page-size': { section: 'Appearance', title: 'Rows on a page' },
  'grace-days': {
    section: 'Reviewing',
    title: 'Give people time to follow back',
    about: '“Select all” in Not following back leaves out follows this recent. 0 turns it off.',
    unit: 'days',
  },
  'inactive-months': {
    section: 'Reviewing',
    title: 'Flag accounts with no pushes for',
    about: 'Only pushes to their own public repositories count.',
    unit: 'months',
  },
  'stale-minutes': {
    section: 'Syncing',
    title: 'Sync every',
    about: 'Leave it empty to go by the size of your network.',
    unit: 'minutes',
  },
  'ghost-batch-size': {
    section: 'Advanced',
    title: 'Check possible ghosts',
    about: 'A sync looks at this many profile pages, and then pauses for a second.',
    unit: 'at a time',
  },
  gist: {
    section: 'Your Gist',
    title: 'Keep a copy in a secret Gist',
    about: `It lets another device start at once, with your history and keep list. ${GIST_IS_UNLISTED}`,
    turn: turnGist,
  },
  'share-notes': {
    section: 'Your Gist',
    title: 'Share notes through your Gist',
    about: 'Otherwise your notes stay on this device and in its backups.',
    isOffered: isGistInUse,
    turn: turnNoteSharing,
  },
  notifications: {
    section: 'This device',
    title: 'Notify me of changes',
    about: 'One notification for each sync that finds someone came or left.',
  },
  'update-check': {
    section: 'This device',
    title: 'Tell me of a new version',
    about: 'Asks GitHub once a day, without your token.',
    isOffered: () => app.status.checksForReleases,
  },
};

/**
 * The words for each choice that is not a number.
 * @type {Record<Extract<Extract<typeof SETTING_RULES[SettingKey]['allowed'], { kind: 'choice' }>['values'][number], string>, string>}
 */
const CHOICES = { system: 'System', light: 'Light', dark: 'Dark' };

/** @param {Section} section */
export function settingsIn(section) {
  const keys = keysOf(SETTINGS).filter((key) => SETTINGS[key].section === section);
  return keys.map((key) => {
    const { title, about, isOffered } = SETTINGS[key];
    if (isOffered && !isOffered()) return null;
    const refusal = account().refusedSettings.get(key);
    const isShared = SETTING_RULES[key].isShared && isGistInUse();
    const heading = [title, isShared && h('span.tag', { title: 'Shared through your Gist' }, 'All your devices')];
    return row(heading, refusal ? h('span.loss', { role: 'alert' }, `Not saved. ${refusal.why}`) : about, control(key));
  });
}

/**
 * @param {Child} title
 * @param {Child} about
 * @param {Child} control
 */
export function row(title, about, control) {
  return h(
    'div.setting',
    {},
    h('div', {}, h('div', {}, title), about && h('p.hint', {}, about)),
    h('div.buttons', {}, control),
  );
}

/**
 * @param {string} label
 * @param {boolean} isOn
 * @param {(on: boolean) => unknown} turn
 */
export function switchControl(label, isOn, turn) {
  return button('', () => turn(!isOn), { class: 'switch', role: 'switch', 'aria-checked': isOn, 'aria-label': label });
}

/**
 * @param {SettingKey} key
 * @returns {NonNullable<Child>}
 */
function control(key) {
  const { allowed } = SETTING_RULES[key];
  const { title, turn } = SETTINGS[key];
  const value = app.status.settings[key];
  /** @param {JsonValue} value */
  const change = (value) => changeSetting(key, value);
  switch (allowed.kind) {
    case 'switch':
      return switchControl(title, value === true, turn ?? change);
    case 'choice': {
      /** @type {[JsonValue, string][]} */
      const choices = allowed.values.map((it) => [it, typeof it === 'number' ? number(it) : CHOICES[it]]);
      return segments(title, choices, value, change);
    }
    case 'number':
      return field(key, allowed);
  }
}

/**
 * @param {SettingKey} key
 * @param {{ max: number, or: readonly [number | null, string] | null }} allowed
 */
function field(key, { max, or }) {
  const { title, unit } = SETTINGS[key];
  const { decisions, refusedSettings: refusals } = account();
  const canBeEmpty = or?.[0] === null;
  const otherwise = or ? `, or ${or[0] ?? 'nothing'} ${or[1]}` : '';
  /** @param {Event} event */
  const onchange = async (event) => {
    const text = inputOf(event).value.trim();
    try {
      await decisions.commit('set_setting', { key, value: /^\d{1,9}$/.test(text) ? Number(text) : text || null });
      await hooks.refresh();
      refusals.delete(key);
    } catch (thrown) {
      const { kind, cause, next } = asProblem(thrown);
      // The engine's advice is for the command line, where an empty field is typed as null.
      const why = kind === 'usage' ? `Use a whole number from 1 to ${max}${otherwise}.` : `${cause} ${next}`;
      refusals.set(key, { text, why });
    }
    redraw();
  };
  const refusal = refusals.get(key);
  const input = h('input.amount', {
    id: key,
    inputmode: 'numeric',
    value: refusal?.text ?? String(app.status.settings[key] ?? ''),
    placeholder: canBeEmpty && 'Auto',
    onchange,
    'aria-label': `${title}, ${unit}`,
    'aria-invalid': Boolean(refusal),
  });
  return [input, h('span.hint.unit', {}, unit)];
}

// Bringing a keep list in from a file or from pasted text. Nothing changes until the user has seen who is in it.

import { find, h } from '../dom.js';
import { counted, number } from '../format.js';
import { asProblem, call } from '../ipc.js';
import { avatar, button, cautionNote, nameAndLogin, pager, problemNote, segments } from '../parts/controls.js';
import { closeDialog, openDialog } from '../parts/dialog.js';
import { attempt, toast } from '../parts/toasts.js';
import { account, set } from '../state.js';

/** @import { ImportedAccount, ImportList, ImportOutcome, ImportPreview, Problem, Skipped } from '../../ipc' */
/** @typedef {'toKeep' | 'alreadyKept' | 'notFound' | 'unreadable'} Group */
/** @typedef {(from: string[]) => Promise<ImportOutcome>} Source Reads the named lists, or with none what the file means. */

const PAGE_SIZE = 100;
const MAX_LISTS = 500;
/** @type {[Group, string][]} */
const GROUPS = [
  ['toKeep', 'To keep'],
  ['alreadyKept', 'Already kept'],
  ['notFound', 'Not found'],
  ['unreadable', 'Not looked up'],
];

export function importKeepList() {
  const state = { busy: false, problem: /** @type {Problem | null} */ (null) };
  /** @param {() => Promise<Source | null>} choose */
  const read = async (choose) => {
    set(state, { busy: true, problem: null });
    try {
      const source = await choose();
      const outcome = await source?.([]);
      if (source && outcome && account().dialog?.content === content) confirmImport(source, outcome);
    } catch (thrown) {
      state.problem = asProblem(thrown);
    }
    set(state, { busy: false });
  };
  const keepPasted = () => {
    account().pastedImport = /** @type {HTMLTextAreaElement} */ (find('#pasted')).value;
    return account().pastedImport;
  };
  const readPasted = () => {
    const text = keepPasted();
    read(async () => (from) => call('preview_import_text', { text, from }));
  };
  const readFile = () =>
    read(async () => ((await call('choose_import_file')) ? (from) => call('preview_import_file', { from }) : null));
  const content = () => ({
    title: 'Import a keep list',
    isForm: true,
    body: [
      h(
        'p',
        {},
        'Paste logins or profile addresses, or choose a list, a table or another tool’s settings file. You see who is in it before anything changes. A token in the file is never kept or sent.',
      ),
      h('textarea', {
        id: 'pasted',
        defaultValue: account().pastedImport,
        takesFocus: true,
        rows: 7,
        spellcheck: 'false',
        'aria-label': 'Logins to keep',
        placeholder: 'One login on each line',
      }),
      problemNote(state.problem),
    ],
    actions: [
      button('Choose a file…', readFile, { whyNot: state.busy && 'Reading' }),
      button(state.busy ? 'Reading…' : 'Continue', readPasted, { class: 'primary', whyNot: state.busy && 'Reading' }),
    ],
  });
  openDialog(content, keepPasted);
}

/**
 * @param {Source} source
 * @param {ImportOutcome} first What the file came to before the user picked any list.
 */
function confirmImport(source, first) {
  const state = {
    picked: first.lists.filter((list) => list.taken).map((list) => list.name),
    preview: first.kind === 'ready' ? /** @type {ImportPreview | null} */ (first) : null,
    problem: /** @type {Problem | null} */ (null),
    busy: false,
  };
  const shown = { group: /** @type {Group} */ ('toKeep'), offset: 0 };
  /** @param {string} name */
  const toggle = async (name) => {
    const picked = state.picked.includes(name) ? state.picked.filter((it) => it !== name) : [...state.picked, name];
    set(state, { picked, busy: true, problem: null });
    const answer = await previewOf(source, picked);
    // The answer to an earlier pick can come after that to a later one.
    if (state.picked !== picked) return;
    shown.offset = 0;
    set(state, { ...answer, busy: false });
  };
  /** @param {number[]} ids */
  const apply = async (ids) => {
    closeDialog();
    const owner = account();
    const report = await attempt(owner.decisions.commit('set_kept', { ids, kept: true }));
    if (!report) return;
    owner.pastedImport = '';
    toast(`Kept ${counted(ids.length, 'account')}.`);
  };
  const isAsking = first.kind === 'undecided' || first.lists.length > 1;
  openDialog(() => {
    const { preview, picked, problem, busy } = state;
    // Those already kept are kept again: another device may have dropped them since this one last heard.
    const ids = preview ? [...preview.toKeep, ...preview.alreadyKept].map(({ id }) => id) : [];
    const withNobody = preview ? 'There is nobody to keep' : 'Which lists do you want to keep?';
    const whyNot = (busy && 'Reading') || (!ids.length && 'Tick a list with someone in it');
    return {
      title: ids.length ? `Keep ${counted(ids.length, 'account')}?` : withNobody,
      body: [
        h('p', {}, 'No bulk unfollow can reach a kept account. Nothing has changed yet.'),
        first.kind === 'undecided' && h('p.hint', {}, first.cause),
        isAsking && listPicker(first.lists, picked, toggle),
        problemNote(problem),
        preview && missingNote(preview),
        preview && accounts(preview, shown),
      ],
      aside: button('Back', importKeepList, { class: 'link' }),
      dismiss: ids.length || isAsking ? 'Cancel' : 'Close',
      actions:
        (ids.length > 0 || isAsking) &&
        button(ids.length ? `Keep ${number(ids.length)}` : 'Keep', () => apply(ids), { class: 'primary', whyNot }),
    };
  });
}

/**
 * @param {Source} source
 * @param {string[]} picked
 * @returns {Promise<{ preview: ImportPreview | null, problem: Problem | null }>}
 */
async function previewOf(source, picked) {
  if (!picked.length) return { preview: null, problem: null };
  try {
    const outcome = await source(picked);
    if (outcome.kind === 'ready') return { preview: outcome, problem: null };
    return { preview: null, problem: { kind: 'data', cause: outcome.cause, next: 'Import the file again.' } };
  } catch (thrown) {
    return { preview: null, problem: asProblem(thrown) };
  }
}

/**
 * @param {ImportList[]} lists
 * @param {string[]} picked
 * @param {(name: string) => unknown} toggle
 */
function listPicker(lists, picked, toggle) {
  const choice = (/** @type {ImportList} */ { name, count }) =>
    h(
      'label.choice',
      { key: name },
      h('input', { type: 'checkbox', name, checked: picked.includes(name), onchange: () => toggle(name) }),
      h('bdi', { title: name }, name),
      h('span.hint', {}, counted(count, 'login')),
    );
  // Those that are taken are always on show, so that nobody is kept from a list that cannot be unticked.
  const offered = lists.filter((list, index) => index < MAX_LISTS || list.taken);
  const more = lists.length - offered.length;
  return h(
    'div.choices',
    { role: 'group', 'aria-label': 'Lists to keep' },
    offered.map(choice),
    more > 0 && h('p.hint', {}, `${number(more)} more are not shown. Paste the one that you want.`),
  );
}

/** @param {ImportPreview} preview */
function missingNote({ notFound, unreadable, skipped }) {
  const missing = [
    notFound.length > 0 && `Not found on GitHub: ${counted(notFound.length, 'login')}.`,
    unreadable.length > 0 && `${counted(unreadable.length, 'login')} could not be looked up; import again later.`,
    ...skipped.map(describeSkipped),
  ].filter((sentence) => sentence !== false);
  return missing.length > 0 && cautionNote(missing.map((sentence) => h('span.line', {}, sentence)));
}

/**
 * @param {ImportPreview} preview
 * @param {{ group: Group, offset: number }} shown
 */
function accounts(preview, shown) {
  const groups = GROUPS.filter(([group]) => preview[group].length > 0);
  if (!groups.length) return false;
  /** @type {[Group, string][]} */
  const choices = groups.map(([group, label]) => [group, `${label} ${number(preview[group].length)}`]);
  const current = preview[shown.group].length ? shown.group : groups[0][0];
  const all = preview[current];
  const page = { rows: all.slice(shown.offset, shown.offset + PAGE_SIZE), offset: shown.offset, total: all.length };
  return h(
    'div.batch-items',
    {},
    segments('Accounts', choices, current, (group) => set(shown, { group, offset: 0 })),
    h('ul', { key: `${current} ${shown.offset}`, tabindex: 0, 'aria-label': 'Accounts' }, page.rows.map(nameRow)),
    page.total > PAGE_SIZE && pager(page, PAGE_SIZE, (offset) => set(shown, { offset })),
  );
}

/** @param {ImportedAccount | string} who */
function nameRow(who) {
  if (typeof who === 'string') return h('li', {}, h('span.who', {}, who));
  return h('li', { key: who.id }, avatar(who, 'small'), h('span.who', {}, nameAndLogin(who)));
}

/** @param {Skipped} skipped */
function describeSkipped({ reason, places, count }) {
  const more = count > places.length ? ` and ${number(count - places.length)} more` : '';
  return `Skipped ${places.join(', ')}${more}: ${reason}.`;
}

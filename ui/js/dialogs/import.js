// Bringing a keep list in from a file or from pasted text. Nothing changes until the user has seen who is in it.

import { forgetDecisions } from '../decisions.js';
import { find, h } from '../dom.js';
import { counted, number } from '../format.js';
import { asProblem, call } from '../ipc.js';
import { avatar, button, cautionNote, nameAndLogin, pager, problemNote, segments } from '../parts/controls.js';
import { closeDialog, openDialog } from '../parts/dialog.js';
import { attempt, toast } from '../parts/toasts.js';
import { set } from '../state.js';

/** @import { ImportedAccount, ImportPreview, Problem, Skipped } from '../../ipc' */
/** @typedef {'toKeep' | 'alreadyKept' | 'notFound' | 'unreadable'} Group */

const PAGE_SIZE = 100;
/** @type {[Group, string][]} */
const GROUPS = [
  ['toKeep', 'To keep'],
  ['alreadyKept', 'Already kept'],
  ['notFound', 'Not found'],
  ['unreadable', 'Not looked up'],
];

export function importKeepList() {
  const state = { busy: false, isOpen: true, problem: /** @type {Problem | null} */ (null) };
  /** @param {Promise<ImportPreview | null>} command */
  const read = async (command) => {
    set(state, { busy: true, problem: null });
    try {
      const preview = await command;
      if (preview && state.isOpen) confirmImport(preview);
    } catch (thrown) {
      state.problem = asProblem(thrown);
    }
    set(state, { busy: false });
  };
  const readPasted = () => {
    const { value: text } = /** @type {HTMLTextAreaElement} */ (find('#pasted'));
    read(call('preview_import_text', { text }));
  };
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
        takesFocus: true,
        rows: 7,
        spellcheck: 'false',
        'aria-label': 'Logins to keep',
        placeholder: 'One login on each line',
      }),
      problemNote(state.problem),
    ],
    actions: [
      button('Choose a file…', () => read(call('preview_import_file')), { whyNot: state.busy && 'Reading' }),
      button(state.busy ? 'Reading…' : 'Continue', readPasted, { class: 'primary', whyNot: state.busy && 'Reading' }),
    ],
  });
  openDialog(content, () => set(state, { isOpen: false }));
}

/** @param {ImportPreview} preview */
function confirmImport(preview) {
  const { toKeep, alreadyKept, notFound, unreadable, skipped } = preview;
  const groups = GROUPS.filter(([group]) => preview[group].length > 0);
  const shown = { group: groups[0]?.[0] ?? 'toKeep', offset: 0 };
  /** @type {[Group, string][]} */
  const choices = groups.map(([group, label]) => [group, `${label} ${number(preview[group].length)}`]);
  // Those already kept are kept again: another device may have dropped them since this one last heard.
  const ids = [...toKeep, ...alreadyKept].map((account) => account.id);
  const apply = async () => {
    closeDialog();
    forgetDecisions();
    const report = await attempt(call('set_kept', { ids, kept: true }));
    if (report) toast(`Kept ${counted(ids.length, 'account')}.`);
  };
  const names = () => {
    const all = preview[shown.group];
    const page = { rows: all.slice(shown.offset, shown.offset + PAGE_SIZE), offset: shown.offset, total: all.length };
    return h(
      'div.batch-items',
      {},
      segments('Accounts', choices, shown.group, (group) => set(shown, { group, offset: 0 })),
      h('ul', { key: `${shown.group} ${shown.offset}`, tabindex: 0, 'aria-label': 'Accounts' }, page.rows.map(nameRow)),
      page.total > PAGE_SIZE && pager(page, PAGE_SIZE, (offset) => set(shown, { offset })),
    );
  };
  const missing = [
    notFound.length > 0 && `Not found on GitHub: ${counted(notFound.length, 'login')}.`,
    unreadable.length > 0 && `${counted(unreadable.length, 'login')} could not be looked up; import again later.`,
    ...skipped.map(describeSkipped),
  ].filter((sentence) => sentence !== false);
  openDialog(() => ({
    title: ids.length ? `Keep ${counted(ids.length, 'account')}?` : 'There is nobody to keep',
    body: [
      h('p', {}, 'No bulk unfollow can reach a kept account. Nothing has changed yet.'),
      missing.length > 0 && cautionNote(missing.map((sentence) => h('span.line', {}, sentence))),
      groups.length > 0 && names(),
    ],
    dismiss: ids.length ? 'Cancel' : 'Close',
    actions: ids.length > 0 && button(`Keep ${number(ids.length)}`, apply, { class: 'primary' }),
  }));
}

/** @param {ImportedAccount | string} account */
function nameRow(account) {
  if (typeof account === 'string') return h('li', {}, h('span.who', {}, account));
  return h('li', { key: account.id }, avatar(account, 'small'), h('span.who', {}, nameAndLogin(account)));
}

/** @param {Skipped} skipped */
function describeSkipped({ reason, places, count }) {
  const more = count > places.length ? ` and ${number(count - places.length)} more` : '';
  return `Skipped ${places.join(', ')}${more}: ${reason}.`;
}

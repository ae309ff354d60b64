// Writing a note about someone. Every change is saved as a draft while it is typed, since a closing window
// gives no notice. It is shared only once the field has closed.

import { find, h, inputOf } from '../dom.js';
import { counted, number } from '../format.js';
import { asProblem, call } from '../ipc.js';
import { button, problemNote } from '../parts/controls.js';
import { dismissDialog, openDialog } from '../parts/dialog.js';
import { icon } from '../parts/icons.js';
import { toast } from '../parts/toasts.js';
import { account, app, Loaded, set } from '../state.js';
import { tellIfLatest } from '../undoing.js';
import { isGistInUse, mayHaveSharedNotes, offerFreshGist, setNoteSharing } from './note-sharing.js';

/** @import { Person, Problem, Row } from '../../ipc' */
/** @import { Decision, Send } from '../decisions.js' */
/** @import { Child } from '../dom.js' */
/** @typedef {Pick<Row, 'id' | 'login' | 'note'>} Subject */

/** The count of characters shows from this far before the limit. */
const NEAR_THE_LIMIT = 100;

export class Draft {
  /** @type {Problem | null} */
  problem = null;
  /** @type {Promise<void>} */
  saved = Promise.resolve();
  #stored;
  #decisions = account().decisions;

  /** @param {Subject} subject */
  constructor({ id, note }) {
    this.id = id;
    this.text = note ?? '';
    this.#stored = this.text;
  }

  /** @param {string} text */
  change(text) {
    this.text = text;
    this.saved = this.#decisions.inTurn([this.id], { note: text.trim() || null }, (send) => this.#save(send, false));
  }

  /** Also tries again a save that failed. */
  finish() {
    const note = this.text.trim() || null;
    this.saved = this.#decisions.inTurn([this.id], { note }, (send) => this.#save(send, true));
  }

  /**
   * @param {Send} send
   * @param {boolean} isFinished
   */
  async #save(send, isFinished) {
    const { id, text } = this;
    let problem = null;
    try {
      if (text !== this.#stored) await send('save_note_draft', { id, text, replacing: this.#stored });
      this.#stored = text;
      if (isFinished) await send('finish_note_drafts', {});
    } catch (thrown) {
      problem = asProblem(thrown);
    }
    set(/** @type {Draft} */ (this), { problem });
  }
}

/** @param {Subject | Row} stored */
export function editNote(stored) {
  const { decisions, unsavedNotes } = account();
  const subject = decisions.asExpected(stored);
  const draft = unsavedNotes.get(subject.id) ?? new Draft(subject);
  unsavedNotes.delete(subject.id);
  const before = subject.note ?? '';
  /** @type {Loaded<Person>} */
  const person = new Loaded();
  person.from(call('person', { id: subject.id }));
  const remove = () => {
    draft.change('');
    dismissDialog();
  };
  openDialog(
    () => ({
      title: `Your note about ${subject.login}`,
      isForm: true,
      body: [...field(draft), problemNote(draft.problem), replacedNotes(person.value), whereItGoes()],
      aside: before && button('Remove the note', remove, { class: 'link' }),
      dismiss: 'Done',
    }),
    () => finish(subject, draft, before),
  );
  // WebKit would put the caret before the text.
  queueMicrotask(() => document.querySelector('textarea')?.setSelectionRange(draft.text.length, draft.text.length));
}

/** @param {Draft} draft */
function field(draft) {
  const limit = app.status.noteLimit;
  const left = limit - lengthOf(draft.text);
  /** @param {Event} event */
  const oninput = (event) => {
    const input = inputOf(event);
    cutBeforeCaret(input, lengthOf(input.value) - Math.max(limit, lengthOf(draft.text)));
    draft.change(input.value);
  };
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    // An input method ends its word with Enter, which Safari marks only by this key code.
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing || event.keyCode === 229) return;
    event.preventDefault();
    dismissDialog();
  };
  const room = left > 0 ? `${counted(left, 'character')} left` : `Full, at ${number(limit)} characters`;
  return [
    h('textarea', {
      id: 'note',
      rows: 4,
      dir: 'auto',
      value: draft.text,
      placeholder: 'Why you follow them, or where you met',
      'aria-labelledby': 'dialog-title',
      'aria-describedby': 'where-notes-go',
      takesFocus: true,
      oninput,
      onkeydown,
    }),
    h(
      'p.hint.under-field',
      {},
      h('span', {}, 'Saved as you type. Enter closes, and Shift-Enter starts a line.'),
      h('span', { role: 'status', class: left <= 0 && 'loss' }, left <= NEAR_THE_LIMIT && room),
    ),
  ];
}

/**
 * In code points, as the engine counts. `maxlength` counts UTF-16 units, of which an emoji has two.
 * @param {string} text
 */
const lengthOf = (text) => [...text].length;

/**
 * Takes back the end of what was just typed or pasted, and leaves the text after it alone.
 * @param {HTMLInputElement} input
 * @param {number} count
 */
function cutBeforeCaret(input, count) {
  if (count <= 0) return;
  const caret = input.selectionEnd ?? input.value.length;
  const kept = [...input.value.slice(0, caret)].slice(0, -count).join('');
  input.setRangeText('', kept.length, caret, 'end');
}

/**
 * The texts that lost where the note was also edited on another device.
 * @param {Person | null} person
 * @param {Child} [action]
 */
export function replacedNotes(person, action) {
  if (!person?.replacedNotes.length) return null;
  return h(
    'div.replaced-notes',
    {},
    h('p.hint', {}, 'Also edited on another device. This version is kept until you change the note:'),
    person.replacedNotes.map((text) => h('blockquote', { dir: 'auto' }, text)),
    action,
  );
}

function whereItGoes() {
  return h('p.note.info', {}, icon('info'), h('span', {}, ...describeSharing()));
}

function describeSharing() {
  const told = (/** @type {string} */ text) => h('span.line', { id: 'where-notes-go', role: 'status' }, text);
  const offer = (/** @type {string} */ label, /** @type {() => unknown} */ run) =>
    button(label, run, { class: 'link', isOneClick: true });
  if (!app.status.settings['share-notes']) {
    if (!mayHaveSharedNotes()) return [told('Notes stay on this device.')];
    const text = 'Notes stay on this device. Any that were shared earlier are in your Gist until it is made afresh.';
    return [told(text), offer('Make it afresh…', offerFreshGist)];
  }
  const text = isGistInUse()
    ? 'Notes travel to your other devices through your Gist, where anyone who has its address can read them.'
    : 'Notes stay on this device for now. Once you use a Gist they travel through it, where anyone who has its address can read them.';
  return [told(text), offer('Keep all notes on this device', () => setNoteSharing(false))];
}

/**
 * @param {Subject | Row} subject
 * @param {Draft} draft
 * @param {string} before The note as it was when the dialog opened.
 */
async function finish(subject, draft, before) {
  const { id, login } = subject;
  const { decisions, unsavedNotes } = account();
  draft.finish();
  const written = draft.text.trim();
  /** @type {Decision} */
  const decision = {
    ids: [id],
    what: `the change to your note about ${login}`,
    fact: 'note',
    before: { note: before || null },
    row: 'signals' in subject ? subject : undefined,
    async reverse(send) {
      const { row } = await call('person', { id });
      if (!draft.problem && (row.note ?? '').trim() !== written)
        return `Your note about ${login} has been changed since, so it stays as it is.`;
      await send('set_note', { id, text: before });
      unsavedNotes.delete(id);
      return `Took back the change to your note about ${login}.`;
    },
  };
  if (written !== before.trim()) decisions.record(decision);
  // What opened the dialog may have gone, as an item of a menu does.
  queueMicrotask(() => document.activeElement === document.body && (find('.row.active') ?? find('.detail'))?.focus());
  await draft.saved;
  if (!draft.problem) return tellIfLatest(decision, `${written ? 'Saved' : 'Removed'} your note about ${login}.`);
  unsavedNotes.set(id, draft);
  const action = { label: 'Open it', run: () => editNote(subject) };
  toast(`Your note about ${login} was not saved. ${draft.problem.cause}`, { action, isProblem: true });
}

// What the detail pane shows of the user's own ties to someone: their note, and the work that they starred.

import { editNote, replacedNotes } from '../dialogs/note.js';
import { h } from '../dom.js';
import { number } from '../format.js';
import { button, linkButton } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { attempt } from '../parts/toasts.js';
import { account } from '../state.js';

/** @import { Person, Row } from '../../ipc' */

/** @param {Row} row */
export const noteAction = (row) => ({ label: row.note ? 'Edit your note' : 'Add a note', run: () => editNote(row) });

/** @param {Row} row */
export function yourNote(row) {
  const { label, run } = noteAction(row);
  const props = { key: 'edit', class: 'link', 'aria-label': `${label} about ${row.login}`, 'aria-keyshortcuts': 'N' };
  return h(
    'div.your-note',
    { class: row.note && 'written' },
    row.note && h('p', { dir: 'auto' }, row.note),
    button([icon('note'), label], run, props),
  );
}

/** @param {Person} person */
export function yourReplacedNotes(person) {
  const { id, note } = person.row;
  // Saving the note as it is settles which version counts.
  const discard = () => attempt(account().decisions.commit('set_note', { id, text: note ?? '' }));
  return replacedNotes(person, button('Discard this version', discard, { class: 'link', isOneClick: true }));
}

/** @param {Person} person */
export function starredWork({ row: { login, starred }, starredRepositories }) {
  const more = (starred ?? 0) - starredRepositories.length;
  const repository = (/** @type {string} */ name) =>
    h('li', { key: name }, icon('star'), linkButton(name, { to: 'repository', login, name }, { class: 'link' }));
  return h(
    'ul.starred',
    {},
    starredRepositories.map(repository),
    more > 0 && h('li.hint', {}, `and ${number(more)} more`),
  );
}

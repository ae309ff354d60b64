// Bringing a keep list in from a file or from pasted text.

import { find, h } from '../dom.js';
import { counted, number } from '../format.js';
import { asProblem, call } from '../ipc.js';
import { button, problemNote } from '../parts/controls.js';
import { openDialog } from '../parts/dialog.js';
import { set } from '../state.js';

/** @import { KeepReport, Problem } from '../../ipc' */

export function importKeepList() {
  const state = { busy: false, problem: /** @type {Problem | null} */ (null) };
  /** @param {Promise<KeepReport | null>} command */
  const run = async (command) => {
    set(state, { busy: true, problem: null });
    try {
      const report = await command;
      if (report) showReport(report);
    } catch (thrown) {
      state.problem = asProblem(thrown);
    }
    set(state, { busy: false });
  };
  const pasted = () => /** @type {HTMLTextAreaElement} */ (find('#pasted')).value;
  openDialog(() => ({
    title: 'Import a keep list',
    isForm: true,
    body: [
      h(
        'p',
        {},
        'Paste logins or profile addresses, or choose a text, CSV or JSON file of up to 5 MB. A token in another tool’s settings is never kept or sent.',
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
      button('Choose a file…', () => run(call('import_file')), { whyNot: state.busy && 'Importing' }),
      button(state.busy ? 'Importing…' : 'Import', () => run(call('import_text', { text: pasted() })), {
        class: 'primary',
        whyNot: state.busy && 'Importing',
      }),
    ],
  }));
}

/** @param {KeepReport} report */
function showReport({ changed, unchanged, unresolved, ignored }) {
  const body = [
    h('p', {}, 'No bulk unfollow can reach a kept account.', unchanged > 0 && ` Already kept: ${number(unchanged)}.`),
    unresolved.length > 0 && h('p', {}, h('strong', {}, 'Not found on GitHub: '), unresolved.join(', ')),
    ignored.length > 0 && h('p', {}, h('strong', {}, 'Not a login, so skipped: '), ignored.join(', ')),
  ];
  openDialog(() => ({ title: `Kept ${counted(changed, 'account')}`, body, dismiss: 'Close' }));
}

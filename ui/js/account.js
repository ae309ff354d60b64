// Everything that the page knows about the open account, apart from the engine's status. Another
// account gets a new object, so nothing of one can stay on show for another, and a late answer for
// the old one lands where nobody looks.

import { Decisions } from './decisions.js';
import { newNotices } from './frame/banners.js';
import { newPane } from './frame/detail.js';
import { HistoryState } from './views/history-state.js';
import { ListState } from './views/list-state.js';
import { newOverview } from './views/overview.js';

/** @import { SettingKey } from '../ipc' */
/** @import { Draft } from './dialogs/note.js' */
/** @import { Dialog } from './parts/dialog.js' */
/** @import { Toast } from './parts/toasts.js' */
/** @import { Place, View } from './state.js' */
/** @import { Query } from './views/list-state.js' */

export class AccountState {
  /** @type {Place} */
  place = 'overview';
  /**
   * The view that was entered for that place.
   * @type {View | null}
   */
  view = null;
  list = new ListState('followers');
  /**
   * How each list was filtered and sorted when the user left it.
   * @type {Map<Place, Query>}
   */
  earlierQueries = new Map();
  history = new HistoryState();
  overview = newOverview();
  pane = newPane();
  notices = newNotices();
  /** @type {Toast[]} */
  toasts = [];
  /** @type {Dialog | null} */
  dialog = null;
  /** The id of the menu that is open. */
  menu = '';
  /**
   * What became of the last click on an account, where it did not work. It shows on the row until the next.
   * @type {Map<number, { text: string, needsPreview: boolean }>}
   */
  failures = new Map();
  /**
   * The notes that could not be saved, by account.
   * @type {Map<number, Draft>}
   */
  unsavedNotes = new Map();
  /**
   * What was last typed into a setting's field and refused.
   * @type {Map<SettingKey, { text: string, why: string }>}
   */
  refusedSettings = new Map();
  /** What was pasted for an import that has not been made. */
  pastedImport = '';
  /** The last sync after which GitHub was asked whether it has blocks. */
  askedAboutBlocksAt = 0;

  /** @param {string} key The account's, or empty while none is open. */
  constructor(key) {
    this.key = key;
    this.decisions = new Decisions(key);
  }
}

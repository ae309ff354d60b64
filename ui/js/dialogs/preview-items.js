// The accounts in a preview, each of which can be left out or kept. One that is left out stays in
// its place, unticked, so that it can be put back and no other row moves.

import { recordMark } from '../acting.js';
import { h } from '../dom.js';
import { number } from '../format.js';
import { asProblem } from '../ipc.js';
import { button } from '../parts/controls.js';
import { holdFoot, releaseFoot } from '../parts/dialog.js';
import { icon } from '../parts/icons.js';
import { account, redraw } from '../state.js';
import { VERBS } from '../words.js';
import { BatchItems, marks, PAGE_SIZE, who } from './batch-items.js';

/** @import { BatchItem, ItemState, Preview, PreviewChoice, Problem } from '../../ipc' */

export class PreviewItems extends BatchItems {
  /**
   * Why the last edit failed.
   * @type {Problem | null}
   */
  problem = null;
  /**
   * The offered accounts that have been read so far, in order.
   * @type {BatchItem[]}
   */
  #seen = [];
  /**
   * The choices that the engine has recorded.
   * @type {Map<number, PreviewChoice>}
   */
  #recorded = new Map();
  /**
   * The choices on their way to it, oldest first.
   * @type {{ id: number, choice: PreviewChoice }[]}
   */
  #asked = [];
  /** @type {Promise<unknown>} */
  #lastTask = Promise.resolve();
  #isDiscarded = false;
  /** Keeping someone takes them out of the list's selection, and changing one's mind puts them back. */
  #selection = account().list.selection;
  #selectedAtFirst = new Set(this.#selection.ids);
  #decisions = account().decisions;

  /** @param {Preview} preview */
  constructor({ batch, warnings }) {
    super(batch, [
      ['waiting', `To ${VERBS[batch.action].plain.toLowerCase()}`],
      ['skipped', 'Skipped'],
    ]);
    this.warnings = warnings;
    /** How many accounts the batch would act on if nothing were edited. */
    this.offered = batch.waiting;
  }

  /**
   * @param {ItemState} state
   * @param {number} offset
   */
  read(state, offset) {
    return this.#inTurn(async () => {
      releaseFoot();
      if (state !== 'waiting') return super.read(state, offset);
      if (offset >= this.#seen.length) {
        // Those left out no longer wait, so the engine's pages start that much earlier.
        const start = this.#seen.length - this.#leftOut().length;
        const page = await super.read(state, start);
        this.#seen.push(...page.rows.slice(start - page.offset));
      }
      return { rows: this.#seen.slice(offset, offset + PAGE_SIZE), offset, total: this.offered };
    });
  }

  /** @param {BatchItem} item */
  row(item) {
    if (!this.batch.bulk || item.state !== 'waiting') return super.row(item);
    const { id, login, ghost, inDoubt } = item;
    const choice = this.#choiceFor(id);
    const isKept = choice === 'keep';
    const tick = h('input', {
      type: 'checkbox',
      checked: choice === 'include',
      disabled: inDoubt,
      'aria-label': `${VERBS[this.batch.action].plain} ${login}`,
      onchange: () => this.#choose(id, choice === 'include' ? 'leave-out' : 'include'),
    });
    const keep = button(
      isKept ? [icon('check'), 'Kept'] : 'Keep',
      () => this.#choose(id, isKept ? 'include' : 'keep'),
      {
        'aria-label': `${isKept ? 'Kept' : 'Keep'} ${login}`,
        'aria-pressed': isKept,
        title: 'No bulk unfollow can reach a kept account',
      },
    );
    return h(
      'li.editable',
      { key: id, 'data-id': id, class: choice !== 'include' && 'out' },
      h('label', {}, tick, who(item), marks(item)),
      this.batch.action === 'unfollow' && !ghost && !inDoubt && keep,
    );
  }

  /** What has been edited, or that it can be. */
  summary() {
    if (!this.batch.bulk) return null;
    const count = (/** @type {PreviewChoice} */ choice) =>
      [...this.#recorded.values()].filter((it) => it === choice).length;
    const edits = [
      count('leave-out') && `${number(count('leave-out'))} left out`,
      count('keep') && `${number(count('keep'))} kept`,
    ];
    return h('span', { role: 'status' }, edits.filter(Boolean).join(' · ') || 'Untick anyone to leave them out.');
  }

  /** Waits for the edits that are under way. Gives whether the batch is as the user last saw it, and still wanted. */
  async settled() {
    const wasEditing = this.#asked.length > 0;
    while (this.#asked.length > 0) await this.#lastTask;
    return !this.#isDiscarded && this.batch.waiting > 0 && !(wasEditing && this.problem);
  }

  /** A new batch is dropped, and one that was to be resumed stays as it was. Keeps stay, and go on the undo stack. */
  discard() {
    this.#isDiscarded = true;
    const kept = [...new Set([...this.#recorded.keys(), ...this.#asked.map(({ id }) => id)])].filter(
      (id) => this.#choiceFor(id) === 'keep',
    );
    const discarding = this.#inTurn(() =>
      this.#decisions.inTurn([], {}, (send) => send('close_preview', { id: this.batch.id })),
    );
    for (const id of kept) {
      const changed = this.#lastTask.then(() => (this.#recorded.get(id) === 'keep' ? [id] : []));
      const who = this.#seen.find((item) => item.id === id)?.login ?? '';
      recordMark('kept', true, { ids: [id], who, changed });
    }
    return discarding;
  }

  #leftOut() {
    return [...this.#recorded].flatMap(([id, choice]) => (choice === 'include' ? [] : id));
  }

  /** @param {number} id */
  #choiceFor(id) {
    return this.#asked.filter((asked) => asked.id === id).at(-1)?.choice ?? this.#recorded.get(id) ?? 'include';
  }

  /**
   * @param {number} id
   * @param {PreviewChoice} choice
   */
  #choose(id, choice) {
    holdFoot();
    this.problem = null;
    this.#asked.push({ id, choice });
    redraw();
    this.#inTurn(async () => {
      try {
        const edited = await this.#decisions.inTurn([id], {}, (send) =>
          send('edit_preview', { id: this.batch.id, accounts: [id], choice }),
        );
        this.batch = edited.batch;
        this.warnings = edited.warnings;
        this.#recorded.set(id, choice);
        if (choice === 'keep') this.#selection.drop(id);
        else if (this.#selectedAtFirst.has(id)) this.#selection.ids.add(id);
      } catch (thrown) {
        this.problem = asProblem(thrown);
      }
      this.#asked.shift();
      redraw();
    });
  }

  /**
   * Commands can overtake each other, so each waits for the one before.
   * @template T
   * @param {() => Promise<T>} task
   */
  #inTurn(task) {
    const result = this.#lastTask.then(task);
    this.#lastTask = result.catch(() => {});
    return result;
  }
}

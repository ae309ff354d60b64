// The accounts in a batch, by what happens or happened to them, a page at a time.

import { h } from '../dom.js';
import { number } from '../format.js';
import { call } from '../ipc.js';
import { avatar, nameAndLogin, pager, problemNote, segments } from '../parts/controls.js';
import { noteLine, rowTags } from '../parts/signal-tag.js';
import { Loaded } from '../state.js';

/** @import { Batch, BatchItem, ItemState, Page } from '../../ipc' */

export const PAGE_SIZE = 100;

export class BatchItems {
  /** @type {Loaded<Page<BatchItem>>} */
  #page = new Loaded();

  /**
   * @param {Batch} batch
   * @param {[ItemState, string][]} groups The first that has anyone in it is shown first.
   */
  constructor(batch, groups) {
    this.batch = batch;
    this.groups = groups.filter(([state]) => batch[state] > 0);
    this.state = this.groups[0]?.[0] ?? 'waiting';
  }

  load(state = this.state, offset = 0) {
    this.state = state;
    return this.#page.from(this.read(state, offset));
  }

  /**
   * @param {ItemState} state
   * @param {number} offset
   */
  read(state, offset) {
    return call('batch_items', { id: this.batch.id, state, offset, limit: PAGE_SIZE });
  }

  /** @param {BatchItem} item */
  row(item) {
    const remark = item.reason ? h('span.hint', {}, item.reason) : marks(item);
    return h('li', { key: item.id }, who(item), remark);
  }

  view() {
    const { value: page, problem } = this.#page;
    if (!page?.total) return problemNote(problem);
    /** @type {[ItemState, string][]} */
    const choices = this.groups.map(([state, label]) => [state, `${label} ${number(this.batch[state])}`]);
    const rows = page.rows.map((item) => this.row(item));
    return h(
      'div.batch-items',
      {},
      choices.length > 1 && segments('Accounts', choices, this.state, (state) => this.load(state)),
      h('ul', { key: `${this.state} ${page.offset}`, tabindex: 0, 'aria-label': 'Accounts' }, rows),
      page.total > PAGE_SIZE && pager(page, PAGE_SIZE, (offset) => this.load(this.state, offset)),
    );
  }
}

/** @param {BatchItem} item */
export function who(item) {
  const note = item.note && h('span.second', {}, noteLine(item.note));
  return [avatar(item, 'small'), h('span.lines', {}, h('span.who', {}, nameAndLogin(item)), note)];
}

/**
 * What to know about an account before agreeing.
 * @param {BatchItem} item
 */
export function marks({ ghost, irreversible, inDoubt, mutual, organization, signals }) {
  if (inDoubt) return h('span.marks', {}, h('span.tag.caution', {}, 'Sent, not confirmed'));
  if (ghost) return h('span.marks', {}, h('span.tag.problem', {}, 'Ghost, cannot be undone'));
  const fact = (mutual && 'Mutual') || (organization && 'Organization');
  const tags = rowTags(irreversible ? [h('span.tag.problem', {}, 'Cannot be undone')] : [], signals);
  return h('span.marks', {}, fact && h('span.tag', {}, fact), tags);
}

// A visit to a list or to History: its ids, in order, at the moment when the visit began. Nothing adds,
// removes or reorders a row of it. What each row says is read again after every change.
//
// The ids are kept here and not in the shell, so that the focus can go to any row, on any page, before
// a request is made.

import { asProblem } from './ipc.js';
import { app, oneAtATime, redraw } from './state.js';

/** @import { Problem } from '../ipc' */

/**
 * @template Row
 * @typedef {object} Source
 * @property {() => Promise<number[]>} ids The whole list as it is now.
 * @property {(ids: number[]) => Promise<Row[]>} rows
 */

/** This many rows are read on either side of the page, so that quick keys go on across its ends. */
const MARGIN = 25;

/** @template {{ id: number }} Row */
export class Visit {
  offset = 0;
  /** What a new visit would change. */
  waiting = { came: 0, left: 0, isReordered: false };
  /** @type {Set<number>} */
  #left = new Set();
  /** @type {Map<number, Row | null>} */
  #rows = new Map();
  /** @type {Map<number, number> | undefined} */
  #places;

  /**
   * @param {Source<Row>} source
   * @param {number[]} ids
   * @param {number} pageSize
   */
  constructor(source, ids, pageSize) {
    this.source = source;
    /** @type {readonly number[]} */
    this.ids = ids;
    this.pageSize = pageSize;
  }

  /** The ids on show, as a pager takes them. */
  get page() {
    const { ids, offset, pageSize } = this;
    return { rows: ids.slice(offset, offset + pageSize), offset, total: ids.length };
  }

  /** The rows of the page that have been read, from its top down to the first that has not. */
  get rowsRead() {
    const rows = this.page.rows.map((id) => this.#rows.get(id));
    const unread = rows.indexOf(undefined);
    return rows.slice(0, unread < 0 ? undefined : unread).flatMap((row) => row ?? []);
  }

  /** How many of its rows are still in the list. */
  get remaining() {
    return this.ids.length - this.#left.size;
  }

  /**
   * @param {number} id
   * @returns {Row | null | undefined} `undefined` until it has been read, and `null` if it could not be.
   */
  row(id) {
    return this.#rows.get(id);
  }

  /**
   * Gives a row that has not been read something to say meanwhile.
   * @param {Row} row
   */
  assume(row) {
    if (!this.#rows.get(row.id)) this.#rows.set(row.id, row);
  }

  /** @param {number} id */
  hasLeft(id) {
    return this.#left.has(id);
  }

  /**
   * @param {number} id
   * @returns {number} -1 for an id that is not in this visit.
   */
  placeOf(id) {
    if (!this.#places) {
      this.#places = new Map();
      for (let place = 0; place < this.ids.length; place++) this.#places.set(this.ids[place], place);
    }
    return this.#places.get(id) ?? -1;
  }

  /**
   * Turns to the page that has this place. Returns whether that is another page.
   * @param {number} place
   */
  turnTo(place) {
    const before = this.offset;
    const within = Math.max(0, Math.min(place, this.ids.length - 1));
    this.offset = within - (within % this.pageSize);
    return this.offset !== before;
  }

  /**
   * Reads the rows of the page, and with `ids` who is in the list now. Both are applied together.
   * @param {Promise<number[]>} [ids]
   */
  async read(ids) {
    const asked = this.#idsNearPage();
    const [rows, latest] = await Promise.all([asked.length > 0 ? this.source.rows(asked) : [], ids]);
    // A row that can no longer be read goes on saying what it said last.
    for (const id of asked) this.#rows.set(id, this.#rows.get(id) ?? null);
    for (const row of rows) this.#rows.set(row.id, row);
    // The others would go stale. The page may have been turned during the read.
    const near = new Set(this.#idsNearPage());
    for (const id of this.#rows.keys()) if (!near.has(id)) this.#rows.delete(id);
    if (latest) this.#compareWith(latest);
  }

  #idsNearPage() {
    return this.ids.slice(Math.max(0, this.offset - MARGIN), this.offset + this.pageSize + MARGIN);
  }

  /** @param {number[]} latest */
  #compareWith(latest) {
    const isStillThere = new Uint8Array(this.ids.length);
    let [came, isReordered, expected] = [0, false, 0];
    for (const id of latest) {
      const place = this.ids[expected] === id ? expected : this.placeOf(id);
      if (place < 0) {
        came++;
        continue;
      }
      isStillThere[place] = 1;
      isReordered ||= place < expected;
      expected = place + 1;
    }
    this.#left = new Set(this.ids.filter((_, place) => !isStillThere[place]));
    this.waiting = { came, left: this.#left.size, isReordered };
  }
}

/**
 * The visit on show, and the next one while that is being read. It makes one read at a time, so no
 * answer can overtake another.
 * @template {{ id: number }} Row
 */
export class Visits {
  /** @type {Visit<Row> | null} */
  current = null;
  /**
   * Why the last read failed. Without a `current`, it was the first.
   * @type {Problem | null}
   */
  problem = null;
  /** @type {{ source: Source<Row> } | null} */
  #next = null;
  #hasListChanged = false;
  #startAt;
  #onRead;

  /**
   * @param {object} [hooks]
   * @param {(next: Visit<Row>, before: Visit<Row> | null) => number} [hooks.startAt] The place to open a visit at.
   * @param {(visit: Visit<Row>, before: Visit<Row> | null) => void} [hooks.onRead] Called before what was
   *   read is drawn. `before` is the visit that was on show, which differs if a new one has begun.
   */
  constructor({ startAt = () => 0, onRead = () => {} } = {}) {
    this.#startAt = startAt;
    this.#onRead = onRead;
  }

  /**
   * The visit on show stays there, and stays usable, until the new one is ready.
   * @param {Source<Row>} source
   */
  begin(source) {
    this.#next = { source };
    return this.#read();
  }

  /** Begins a new visit to the same list. */
  renew() {
    const source = this.#next?.source ?? this.current?.source;
    return source ? this.begin(source) : Promise.resolve();
  }

  /** After a change. A visit with no rows has none to hold still, so it renews itself. */
  refresh() {
    if (!this.#next && this.current?.ids.length === 0) return this.renew();
    this.#hasListChanged = true;
    return this.#read();
  }

  /**
   * Turns to the page that has this place at once, and then reads it.
   * @param {number} place
   */
  turnTo(place) {
    if (this.current?.turnTo(place)) this.#read();
    redraw();
  }

  /** Resolves once no new visit is on its way. */
  async ready() {
    if (this.#next) await this.#read();
  }

  #read = oneAtATime(async () => {
    const [before, hasListChanged] = [this.current, this.#hasListChanged];
    this.#hasListChanged = false;
    try {
      if (this.#next) await this.#beginNext();
      else await before?.read(hasListChanged ? before.source.ids() : undefined);
      this.problem = null;
      if (this.current) this.#onRead(this.current, before);
    } catch (thrown) {
      this.problem = asProblem(thrown);
      this.#hasListChanged = true;
      // Its rows would stand under a search or a filter that they do not answer.
      if (this.#next && this.#next.source !== before?.source) this.current = null;
    }
    redraw();
  });

  async #beginNext() {
    for (let next = this.#next; next; next = this.#next) {
      const visit = new Visit(next.source, await next.source.ids(), app.status.settings['page-size']);
      if (next !== this.#next) continue;
      visit.turnTo(this.#startAt(visit, this.current));
      await visit.read();
      if (next !== this.#next) continue;
      // The focus may have moved meanwhile.
      if (visit.turnTo(this.#startAt(visit, this.current))) this.#read();
      this.current = visit;
      this.#next = null;
    }
  }
}

// Who is selected in a visit, and whom "Select all" has spared.

import { counted } from '../format.js';
import { announce } from '../parts/toasts.js';
import { redraw } from '../state.js';
import { isSelectable } from './list-state.js';

/** @import { Row, Selection, SpareReason } from '../../ipc' */
/** @import { Visit } from '../visit.js' */

export class SelectedRows {
  /** @type {Set<number>} */
  ids = new Set();
  /** Where a range starts. */
  anchorId = 0;
  /**
   * Whom "Select all" left out, by reason. A group stays until the user includes it or clears the
   * selection, even with nobody left in it, because the rows stand under it.
   * @type {Map<SpareReason, Set<number>>}
   */
  spared = new Map();
  /** How many it took without knowing the age of their follow. */
  undated = 0;
  /**
   * What it could not check.
   * @type {string[]}
   */
  warnings = [];
  /** Whether it has been waiting for GitHub long enough to say so. */
  isWaiting = false;

  clear() {
    this.ids = new Set();
    this.anchorId = 0;
    this.spared = new Map();
    this.undated = 0;
    this.warnings = [];
    redraw();
  }

  /**
   * Those of a group of the spared whom the user has not selected since.
   * @param {SpareReason} reason
   */
  stillSpared(reason) {
    return [...(this.spared.get(reason) ?? [])].filter((id) => !this.ids.has(id));
  }

  /** @param {number} id */
  isSpared(id) {
    return [...this.spared.values()].some((group) => group.has(id));
  }

  /**
   * Someone who is not in the visit, or whose row is dimmed, cannot be selected.
   * @param {Visit<Row>} visit
   * @param {readonly number[]} ids
   * @param {boolean} isSelected
   */
  set(visit, ids, isSelected) {
    for (const id of ids) {
      if (isSelected && isTarget(visit, id)) this.ids.add(id);
      else this.ids.delete(id);
    }
    announce(`${counted(this.ids.size, 'account')} selected`);
    redraw();
  }

  /**
   * @param {Visit<Row>} visit
   * @param {number} id
   * @param {boolean} asRange Gives every row from the last one toggled the same state, on whichever page that is.
   */
  toggle(visit, id, asRange) {
    const ends = [id, asRange ? this.anchorId : id].map((end) => visit.ids.indexOf(end)).filter((place) => place >= 0);
    this.anchorId = id;
    this.set(visit, visit.ids.slice(Math.min(...ends), Math.max(...ends) + 1), !this.ids.has(id));
  }

  /**
   * Adds what "Select all" found, for the whole visit or for one page of it.
   * @param {Visit<Row>} visit
   * @param {Selection} found
   */
  add(visit, { ids, spared, undated, warnings }) {
    for (const group of spared) {
      const members = group.ids.filter((id) => isTarget(visit, id));
      if (members.length > 0)
        this.spared.set(group.reason, new Set([...(this.spared.get(group.reason) ?? []), ...members]));
    }
    this.undated += undated;
    this.warnings = warnings;
    this.set(visit, ids, true);
  }

  /**
   * @param {Visit<Row>} visit
   * @param {SpareReason} reason
   */
  include(visit, reason) {
    const ids = this.stillSpared(reason);
    this.spared.delete(reason);
    this.set(visit, ids, true);
  }

  /**
   * An account that was decided about by itself is no longer part of a bulk decision.
   * @param {number} id
   */
  drop(id) {
    for (const group of this.#groups()) group.delete(id);
  }

  /**
   * Drops whoever has left the list.
   * @param {Visit<Row>} visit
   * @param {boolean} isNew
   */
  keepTo(visit, isNew) {
    if (!isNew && !visit.waiting.left) return;
    for (const group of this.#groups()) for (const id of group) if (!isTarget(visit, id)) group.delete(id);
    if (isNew) for (const [reason, group] of this.spared) if (!group.size) this.spared.delete(reason);
  }

  /** @param {Visit<Row>} visit */
  inOrder(visit) {
    return visit.ids.filter((id) => this.ids.has(id));
  }

  #groups() {
    return [this.ids, ...this.spared.values()];
  }
}

/**
 * @param {Visit<Row>} visit
 * @param {number} id
 */
const isTarget = (visit, id) => visit.placeOf(id) >= 0 && isSelectable(id);

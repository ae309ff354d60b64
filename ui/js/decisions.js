// The user's changes: the one stack that Ctrl/Cmd-Z takes them back from, and their way to the engine.
// Every change is either recorded here or made with `commit`, which empties the stack, so that
// Ctrl/Cmd-Z never reaches past it to an older one.

import { sendChange } from './ipc.js';
import { hooks, redraw } from './state.js';

/** @import { Commands, Row } from '../ipc' */
/** @import { Change } from './ipc.js' */

/**
 * @typedef {<Name extends Change>(name: Name, ...input: Commands[Name]['input']) => Promise<Commands[Name]['output']>} Send
 */

/**
 * @typedef {object} Decision
 * @property {number[]} ids Whom it was about.
 * @property {string} what As in "Taking back unfollowing octocat".
 * @property {'youFollow' | 'kept' | 'dismissed' | 'note'} fact What it changed about them.
 * @property {Partial<Row>} before What their rows say again once it is taken back.
 * @property {Row} [row] The one person's row, for a page that has not been read again yet.
 * @property {number} [batch] The batch that carries it out, for a follow or an unfollow.
 * @property {(send: Send) => Promise<string | undefined>} reverse Gives what to say, unless a batch will.
 */

/**
 * @typedef {object} Task
 * @property {Set<number>} ids
 * @property {Partial<Row>} expected
 * @property {boolean} isUndo
 * @property {Promise<unknown>} answered
 */

export class Decisions {
  /**
   * What was done or taken back last. Only that gets a message of success, so that the message's Undo
   * never comes to mean someone else while the pointer is on its way there.
   * @type {Decision | null}
   */
  latest = null;
  /** @type {Decision[]} */
  #stack = [];
  /**
   * The changes that the rows do not show yet, oldest first.
   * @type {Task[]}
   */
  #tasks = [];
  /** @type {Send} */
  #send;

  /** @param {string} account */
  constructor(account) {
    this.#send = (name, ...input) => sendChange(account, name, ...input);
  }

  /** @param {Decision} decision */
  record(decision) {
    this.#stack.push(decision);
    this.latest = decision;
  }

  /** @param {(decision: Decision) => boolean} [matches] */
  last(matches = () => true) {
    for (let place = this.#stack.length - 1; place >= 0; place--)
      if (matches(this.#stack[place])) return this.#stack[place];
  }

  /**
   * Takes a decision off the stack and reverses it.
   * @param {Decision} decision
   */
  takeBack(decision) {
    this.#stack = this.#stack.filter((other) => other !== decision);
    this.latest = decision;
    return this.#enqueue(decision.ids, decision.before, true, decision.reverse);
  }

  /**
   * Makes a change that Ctrl/Cmd-Z cannot take back.
   * @type {Send}
   */
  commit = (name, ...input) => {
    this.#stack = [];
    this.latest = null;
    redraw();
    return this.#send(name, ...input);
  };

  /**
   * Sends a change once the earlier ones about these people have been answered, since commands can
   * overtake each other. Their rows show it from this moment on.
   * @template T
   * @param {number[]} ids
   * @param {Partial<Row>} expected
   * @param {(send: Send) => Promise<T>} work
   */
  inTurn(ids, expected, work) {
    return this.#enqueue(ids, expected, false, work);
  }

  /** Resolves once every change made so far has been answered. */
  settled() {
    return Promise.allSettled(this.#tasks.map((task) => task.answered));
  }

  /**
   * A row as it will be once the changes on their way have been made.
   * @template {{ id: number }} T
   * @param {T} row
   * @returns {T}
   */
  asExpected(row) {
    const changes = this.#tasks.filter((task) => task.ids.has(row.id)).map((task) => task.expected);
    return changes.length > 0 ? Object.assign({ ...row }, ...changes) : row;
  }

  /** @param {number} id */
  isTakingBack(id) {
    return this.#tasks.some((task) => task.isUndo && task.ids.has(id));
  }

  /**
   * @template T
   * @param {number[]} ids
   * @param {Partial<Row>} expected
   * @param {boolean} isUndo
   * @param {(send: Send) => Promise<T>} work
   */
  #enqueue(ids, expected, isUndo, work) {
    const earlier = this.#tasks.filter((other) => ids.some((id) => other.ids.has(id)));
    const answered = Promise.allSettled(earlier.map((other) => other.answered)).then(() => work(this.#send));
    const task = { ids: new Set(ids), expected, isUndo, answered };
    this.#tasks.push(task);
    redraw();
    const forgetOnceShown = async () => {
      await hooks.refresh();
      this.#tasks = this.#tasks.filter((other) => other !== task && !earlier.includes(other));
      redraw();
    };
    answered.then(forgetOnceShown, forgetOnceShown);
    return answered;
  }
}

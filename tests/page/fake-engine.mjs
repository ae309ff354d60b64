// A back end for the page that does nothing until it is told to. Each command is carried out in one
// step and answered in another, and the test picks the order of the steps.

const LISTS = {
  followers: (it) => it.followsYou,
  following: (it) => it.youFollow,
  mutuals: (it) => it.followsYou && it.youFollow,
  'not-following-back': (it) => it.youFollow && !it.followsYou && !it.kept,
  fans: (it) => it.followsYou && !it.youFollow && !it.dismissed,
  ghosts: (it) => it.ghost,
  organizations: () => false,
  kept: (it) => it.kept,
  dismissed: (it) => it.dismissed,
  noted: (it) => Boolean(it.note),
  blocked: () => false,
};

const CHANGES = ['act', 'take_back', 'set_kept', 'set_dismissed', 'set_note', 'save_note_draft'];

export const problem = (cause, kind = 'data') => ({ kind, cause, next: 'Try again.' });

export function person(id, facts) {
  const no = { organization: false, ghost: false, possibleGhost: false, kept: false, dismissed: false, blocked: false };
  const unknown = {
    name: null,
    bio: null,
    followers: null,
    following: null,
    listDate: null,
    note: null,
    starred: null,
    unfollowedYouAt: null,
  };
  return {
    id,
    login: `user${id}`,
    followsYou: false,
    youFollow: false,
    signals: [],
    since: id,
    ...no,
    ...unknown,
    ...facts,
  };
}

export function batch(id, fields) {
  const counts = { total: 0, done: 0, skipped: 0, failed: 0, waiting: 0, inDoubt: 0, reversible: 0, timeLeft: 0 };
  const none = { undoes: null, retries: null, problem: null, only: null, wait: null };
  return { id, action: 'unfollow', bulk: true, state: 'running', at: 0, ...counts, ...none, ...fields };
}

export class FakeEngine {
  /** What can happen next, in any order. */
  steps = [];
  /** Every command that has been carried out or refused, as `{ name, input, result, isRefused }`. */
  log = [];
  settings = { 'show-avatars': false, 'grace-days': 7, gist: true, 'share-notes': true, theme: 'light' };
  /** Fields that take the place of the usual ones in the account's status. */
  network = {};
  history = [];
  batches = [];
  /** Says whether to refuse a change, or for `write` whether GitHub does. */
  refuses = () => false;
  /** What becomes of a click that GitHub does not refuse. */
  writes = () => ({ state: 'done' });
  #listener;
  #events = [];
  #clock = 1e6;

  constructor(key, people, listener, pageSize = 6) {
    Object.assign(this, { key, pageSize, people: new Map(people.map((it) => [it.id, it])) });
    this.#listener = listener;
  }

  invoke(name, input = {}) {
    const sent = structuredClone(input);
    return new Promise((resolve, reject) => {
      this.steps.push(() => {
        const entry = { name, input: sent, isRefused: false };
        this.log.push(entry);
        try {
          if (CHANGES.includes(name) && this.refuses(name)) throw problem('The disk is full.');
          entry.result = structuredClone(this.commands[name](sent) ?? null);
          if (CHANGES.includes(name)) this.emit({ type: 'changed' });
          this.steps.push(() => resolve(entry.result));
        } catch (thrown) {
          if (thrown instanceof Error) throw new Error(`The fake engine failed at ${name}`, { cause: thrown });
          entry.isRefused = true;
          this.steps.push(() => reject(thrown));
        }
      });
    });
  }

  get changes() {
    return this.log.filter(({ name }) => CHANGES.includes(name));
  }

  /** Events come late too, but in their order. */
  emit(event) {
    this.#events.push(structuredClone(event));
    this.steps.push(() => this.#listener({ payload: this.#events.shift() }));
  }

  /** A change that a sync finds. */
  change(id, facts) {
    const before = this.people.get(id) ?? person(id, { since: ++this.#clock });
    this.people.set(id, { ...before, ...facts });
    this.emit({ type: 'changed' });
  }

  row(id) {
    const stored = this.people.get(id);
    const waiting = this.batches.findLast((it) => it.state === 'running' && it.only?.id === id);
    const row = {
      ...stored,
      youFollow: waiting ? waiting.action === 'follow' : stored.youFollow,
      pending: Boolean(waiting),
    };
    return { ...row, fan: LISTS.fans(row) };
  }

  ids({ list, search = '', among }) {
    const rows = [...this.people.keys()].map((id) => this.row(id));
    const found = rows.filter((it) => LISTS[list](it) && it.login.includes(search) && (among?.includes(it.id) ?? true));
    return found.sort((a, b) => b.since - a.since).map((it) => it.id);
  }

  #click(action, id, undoes = null) {
    const only = { id, login: `user${id}`, name: null, state: 'waiting', reason: null, inDoubt: false };
    this.batches.push(batch(this.batches.length + 1, { action, bulk: false, total: 1, waiting: 1, only, undoes }));
    this.steps.push(() => this.#writeOldestClick());
    return this.batches.length;
  }

  #writeOldestClick() {
    const click = this.batches.find((it) => it.state === 'running' && !it.bulk);
    if (!click) return;
    const outcome = this.refuses('write') ? { state: 'failed', reason: 'GitHub refused.' } : this.writes(click.only.id);
    const isDone = outcome.state === 'done';
    const youFollow = click.action === 'follow';
    Object.assign(click, { state: 'finished', waiting: 0, done: Number(isDone), reversible: Number(isDone) });
    Object.assign(click.only, outcome);
    this.emit({ type: 'batch', batch: click });
    this.change(click.only.id, isDone ? { youFollow, ...(youFollow && { since: ++this.#clock }) } : {});
  }

  #mark(fact, ids, isOn) {
    const changedIds = ids.filter((id) => this.people.get(id)[fact] !== isOn);
    for (const id of changedIds) this.people.get(id)[fact] = isOn;
    return { changedIds };
  }

  #followedGhosts() {
    return this.ids({ list: 'ghosts' }).filter((id) => this.row(id).youFollow);
  }

  #status() {
    const ghosts = { followers: 0, following: this.#followedGhosts().length };
    const counts = Object.fromEntries(Object.keys(LISTS).map((list) => [list, this.ids({ list }).length]));
    const gist = { condition: 'up-to-date', problem: null, unread: false };
    const network = {
      ...{ counts, reported: counts, ghosts, possibleGhosts: 0, loading: [], gist },
      ...{
        lastSync: 1,
        nextSync: null,
        sync: null,
        syncProblem: null,
        obstacle: null,
        stars: { state: 'read', at: 0 },
      },
      ...{ blocking: 'unavailable', unblocksOwed: [], missingScopes: [], newHistory: 0, results: [], budgets: {} },
      batches: this.batches.filter(({ state }) => !['finished', 'cancelled'].includes(state)).reverse(),
      ...this.network,
    };
    const settings = { 'page-size': this.pageSize, ...this.settings };
    const accounts = [{ key: this.key, id: 1, login: this.key, name: null, host: 'github.com' }];
    return {
      accounts,
      network,
      settings,
      notices: [],
      demo: false,
      noteLimit: 500,
      defaultHost: 'github.com',
    };
  }

  #lines(ids) {
    const lines = this.history.filter((line) => ids.includes(line.id));
    const rowOf = ({ entry }) => (this.people.has(entry.id) ? this.row(entry.id) : null);
    return lines.map((line) => ({
      new: false,
      group: null,
      note: null,
      ...line,
      entry: { followers: null, signals: [], ...line.entry },
      row: rowOf(line),
    }));
  }

  commands = {
    status: () => this.#status(),
    page_ready: () => ({ view: null, missed: [] }),
    remember_view() {},
    note_look: () => null,
    report: () => {
      throw problem('The overview is not faked.');
    },
    history_line_ids: () => ({ ids: this.history.map((line) => line.id), mark: this.history.length }),
    history_lines: ({ ids }) => this.#lines(ids),
    mark_history_seen() {},
    batches: () => this.batches.toReversed(),
    list_ids: ({ query }) => ({ version: 1, sameAtStart: 0, between: this.ids(query), sameAtEnd: 0 }),
    rows: ({ ids }) => ids.map((id) => this.row(id)),
    person: ({ id }) => ({ row: this.row(id), profile: null, needsRefresh: false, history: [], replacedNotes: [] }),
    followed_ghosts: () => this.#followedGhosts(),
    count_unsorted: () => 0,
    unjudged: () => [],
    check_activity: () => 0,
    select_all: ({ query }) => {
      const noted = this.ids(query).filter((id) => this.people.get(id).note);
      const spared = noted.length > 0 ? [{ reason: 'noted', ids: noted }] : [];
      return { ids: this.ids(query).filter((id) => !noted.includes(id)), spared, undated: 0, warnings: [] };
    },
    set_kept: ({ ids, kept }) => this.#mark('kept', ids, kept),
    set_dismissed: ({ ids, dismissed }) => this.#mark('dismissed', ids, dismissed),
    set_note: ({ id, text }) => {
      this.people.get(id).note = text.trim() || null;
    },
    save_note_draft: (input) => this.commands.set_note(input),
    finish_note_drafts() {},
    set_setting: ({ key, value }) => {
      this.settings[key] = value;
    },
    act: ({ action, id }) => this.#click(action, id),
    take_back: ({ id }) => {
      const click = this.batches[id - 1];
      if (click.state === 'running') click.state = 'cancelled';
      return click.done ? this.#click(click.action === 'follow' ? 'unfollow' : 'follow', click.only.id, id) : null;
    },
  };
}

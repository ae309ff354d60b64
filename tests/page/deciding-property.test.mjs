// Random keys and clicks on the real page, while the engine answers late and out of order, refuses
// changes and alters the lists. The test knows only what the page shows and what the engine is sent.
// `SEEDS=0..500` tries other seeds.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { person } from './fake-engine.mjs';
import {
  button,
  click,
  find,
  findAll,
  focused,
  go,
  openAccount,
  press,
  pressUndo,
  rows,
  settle,
  step,
  text,
  type,
} from './page.mjs';
import { seeded, upTo } from './random.mjs';

const [FIRST_SEED, END_SEED] = (process.env.SEEDS ?? '0..12').split('..').map(Number);
const MOVES = 90;
const LISTS = ['not-following-back', 'fans', 'following', 'followers'];

/** The command that each of a row's buttons stands for, and the key that does the same. */
const BUTTONS = {
  Keep: { name: 'set_kept', value: true, key: 'k' },
  'Stop keeping': { name: 'set_kept', value: false },
  Dismiss: { name: 'set_dismissed', value: true, key: 'd' },
  Unfollow: { name: 'act', value: 'unfollow', key: 'u' },
  'Follow back': { name: 'act', value: 'follow', key: 'f' },
};

class Run {
  /** For each person, what the user asked for, in order. */
  asked = new Map();
  undoStack = [];
  /** Who has been seen at each place of the visit. */
  places = new Map();
  /** How many new visits the user has asked for that may not have begun yet. */
  renewals = 0;
  newcomers = 1000;

  constructor(engine, random, counts) {
    Object.assign(this, { engine, random, counts });
  }

  oneOf = (items) => items[this.random.below(items.length)];

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  ask(ids, request) {
    for (const id of ids) this.asked.set(id, [...(this.asked.get(id) ?? []), request]);
  }

  decided(ids, { name, value }) {
    const decision = { ids, name, value };
    this.ask(ids, decision);
    this.undoStack.push(decision);
    this.count(name);
  }

  tookBack(decision) {
    this.undoStack = this.undoStack.filter((other) => other !== decision);
    this.ask(decision.ids, { reverses: decision });
    const [id] = decision.ids;
    if (decision.ids.length > 1) return assert.equal(focused(), 0);
    assert.match(text('.toasts'), new RegExp(`user${id}\\b|1 account`));
    const wasInVisit = this.renewals === 0 && [...this.places.values()].includes(id);
    if (wasInVisit) assert.equal(focused(), id, 'the focus returns at once');
    else assert.ok([0, id].includes(focused()));
    this.count(focused() ? 'undo in the visit' : 'undo outside it');
  }

  assertRowsHeld() {
    const shown = findAll('.row').map((row) => [row.getAttribute('aria-rowindex'), Number(row.dataset.id)]);
    const placeOf = new Map([...this.places].map(([place, id]) => [id, place]));
    if (shown.some(([place, id]) => (this.places.get(place) ?? id) !== id || (placeOf.get(id) ?? place) !== place)) {
      assert.ok(this.renewals > 0, 'a row has moved');
      this.places.clear();
    }
    for (const [place, id] of shown) this.places.set(place, id);
    const inPane = Number(find('[data-person]')?.dataset.person ?? 0);
    if (focused() && inPane) assert.equal(inPane, focused(), 'the pane shows someone else');
  }

  async inBackground(work) {
    const before = focused();
    await work();
    assert.ok(
      focused() === before || (this.renewals > 0 && focused() === 0),
      `the focus moved by itself from ${before} to ${focused()}`,
    );
    this.assertRowsHeld();
  }

  async settle() {
    await this.inBackground(() => settle(this.random.below));
    if (this.renewals > 0) this.places.clear();
    this.renewals = 0;
  }

  sync() {
    const id = this.random.below(4)
      ? this.oneOf([focused() || 1, ...rows(), 1 + this.random.below(80)])
      : ++this.newcomers;
    const followsYou = !this.engine.people.get(id)?.followsYou && this.random.below(3) > 0;
    this.engine.change(id, { followsYou, ...(id > 1000 && !this.engine.people.has(id) && { youFollow: !followsYou }) });
  }

  async decideByKey() {
    const key = this.oneOf(this.list === 'fans' ? ['d', 'f', 'd', 'f', 'u'] : ['k', 'u', 'k', 'u', 'f']);
    const id = focused();
    const labels = findAll('.row.active .buttons button').map((it) => it.textContent);
    const meant = labels.map((label) => BUTTONS[label]).find((it) => it?.key === key);
    const place = Number(find('.row.active')?.getAttribute('aria-rowindex'));
    find('#announcer').textContent = '';
    await press(key);
    if (meant) {
      this.decided([id], meant);
      const next = find('.row.active')?.getAttribute('aria-rowindex');
      if (next) assert.equal(Number(next), place + 1);
      else assert.equal(place, Number(find('.rows').getAttribute('aria-rowcount')), 'only the last row has no next');
    } else {
      assert.match(text('#announcer'), /othing was changed/, `${key} was dropped without a word`);
      this.count('refused key');
    }
  }

  async clickInRow() {
    const row = this.oneOf(findAll('.row'));
    const id = Number(row.dataset.id);
    const target = this.oneOf([row, ...row.querySelectorAll('button:not([aria-disabled])')]);
    const [label, name] = [target.textContent, target.getAttribute('aria-label')];
    await click(target);
    if (target === row) return;
    assert.ok(name.endsWith(` user${id}`), name);
    if (label !== 'Undo') this.decided([id], BUTTONS[label]);
    else {
      const command = /following/.test(name) ? 'act' : /keeping/.test(name) ? 'set_kept' : 'set_dismissed';
      this.tookBack(this.undoStack.findLast((it) => String(it.ids) === String(id) && it.name === command));
    }
    // The second half of a double click lands on whatever is there by now.
    const now = find(`.row[data-id="${id}"] button`);
    if (now && this.random.below(2)) await click(now, { count: 2 });
  }

  async undo() {
    const decision = this.undoStack.at(-1);
    await pressUndo();
    if (decision) this.tookBack(decision);
    else assert.match(text('.toasts'), /no decision to take back/);
  }

  async writeNote() {
    if (!find('.row.active .who .name')) return;
    const [id, value] = [focused(), `note ${this.random.below(1e6)}`];
    await press('n');
    assert.equal(text('#dialog-title'), `Your note about user${id}`);
    await type(value);
    await press('Enter');
    this.decided([id], { name: 'save_note_draft', value });
  }

  async keepSelection() {
    if (this.list !== 'not-following-back' || this.renewals > 0) return;
    const [from, to] = [this.oneOf(findAll('.row')), this.oneOf(findAll('.row'))];
    if (!from.querySelector('input:enabled') || !to.querySelector('input:enabled') || from === to) return;
    if (find('.row.unread')) return;
    await click(from.querySelector('input'));
    await click(to.querySelector('input'), { shiftKey: true });
    const ends = [from, to].map((row) => findAll('.row').indexOf(row));
    const range = findAll('.row').slice(Math.min(...ends), Math.max(...ends) + 1);
    const ids = range.filter((row) => !row.matches('.gone')).map((row) => Number(row.dataset.id));
    await click(`Keep ${ids.length} accounts`);
    this.decided(ids, { name: 'set_kept', value: true });
    this.count('bulk keep');
  }

  async move() {
    const moves = [
      [9, () => this.decideByKey()],
      [3, () => this.clickInRow()],
      [5, () => this.undo()],
      [4, () => press(this.oneOf(['ArrowDown', 'ArrowDown', 'ArrowUp', 'ArrowRight', 'ArrowLeft', 'End']))],
      [1, () => this.turnManyPages()],
      [1, () => this.writeNote()],
      [2, () => this.keepSelection()],
      [1, () => ++this.renewals && press('r')],
      [2, () => this.settle()],
    ];
    const move = this.oneOf(moves.flatMap(([weight, move]) => Array(weight).fill(move)));
    if (find('.row')) await move();
    this.assertRowsHeld();
    if (this.random.below(4) === 0) this.sync();
    for (let steps = this.random.below(6); steps > 0; steps--) await this.inBackground(() => step(this.random.below));
  }

  async turnManyPages() {
    const label = this.oneOf(['Next', 'Previous']);
    for (let turns = 0; turns < 6 && button(label); turns++) await click(label);
  }

  /** The engine got what was asked for about each person, in that order, and nothing else. */
  assertCommands() {
    const about = ({ name, input }) =>
      input.ids ?? [name === 'take_back' ? this.engine.batches[input.id - 1].only.id : input.id];
    const askedFor = ({ input }) => input.action ?? input.kept ?? input.dismissed ?? input.text;
    const changes = this.engine.changes;
    assert.ok(changes.every(({ input }) => input.account === this.engine.key));
    for (const id of new Set([...this.asked.keys(), ...changes.flatMap(about)])) {
      const sent = changes.filter((change) => about(change).includes(id));
      const results = new Map();
      for (const request of this.asked.get(id) ?? []) {
        const { reverses } = request;
        const result = results.get(reverses);
        const hadNoEffect = reverses && (result.isRefused || result.result?.changedIds?.includes(id) === false);
        if (hadNoEffect) continue;
        const command = sent.shift();
        const why = `user${id}: ${JSON.stringify(request)}, but ${JSON.stringify(command)}`;
        assert.ok(command, why);
        results.set(request, command);
        if (!reverses) assert.deepEqual([command.name, askedFor(command)], [request.name, request.value], why);
        else if (reverses.name === 'act')
          assert.deepEqual([command.name, command.input.id], ['take_back', result.result], why);
        else if (reverses.name === 'save_note_draft')
          assert.ok(command.name === 'set_note' && askedFor(command) !== reverses.value, why);
        else assert.deepEqual([command.name, askedFor(command)], [reverses.name, !reverses.value], why);
      }
      assert.deepEqual(sent, [], `nobody asked for this about user${id}`);
    }
  }

  /** At rest, the dimmed rows are those who have left, and paging shows everyone once while others leave. */
  async assertPaging() {
    const listed = () => this.engine.ids({ list: this.list });
    for (const row of findAll('.row')) assert.equal(row.matches('.gone'), !listed().includes(Number(row.dataset.id)));
    this.renewals++;
    await press('r');
    await this.settle();
    const [everyone, shown] = [listed(), []];
    while (find('.pager') && !text('.pager .range').startsWith('1–')) await click('Previous');
    for (let isLast = !find('.row'); !isLast; await click(button('Next') ?? find('h1'))) {
      this.sync();
      await this.settle();
      shown.push(...rows());
      isLast = button('Next')?.hasAttribute('aria-disabled') ?? true;
    }
    assert.deepEqual(shown, everyone);
  }
}

test('every key and click reaches the person it was meant for, whatever happens meanwhile', async () => {
  const counts = {};
  for (let seed = FIRST_SEED; seed < END_SEED; seed++) {
    const random = seeded(seed * 7919);
    const people = upTo(random.below(4) ? 80 : 12).map((id) => {
      const youFollow = seed % 2 === Number(random.below(5) === 0);
      return person(id, { youFollow, followsYou: !youFollow || random.below(8) === 0 });
    });
    const engine = await openAccount(people);
    // Notes have tests of their own for a refusal, since the page then sends them again.
    engine.refuses = (name) => !name.includes('note') && random.below(8) === 0;
    const run = new Run(engine, random, counts);
    run.list = LISTS[seed % 8 < 6 ? seed % 2 : 2 + (seed % 2)];
    try {
      await go(run.list);
      await press('ArrowDown');
      for (let move = 0; move < MOVES; move++) await run.move();
      await run.settle();
      run.assertCommands();
      await run.assertPaging();
    } catch (error) {
      throw new Error(`Seed ${seed}, in ${run.list}`, { cause: error });
    }
  }
  const kinds = [
    'act',
    'set_kept',
    'set_dismissed',
    'save_note_draft',
    'bulk keep',
    'refused key',
    'undo in the visit',
    'undo outside it',
  ];
  if (!process.env.SEEDS) for (const kind of kinds) assert.ok(counts[kind] >= 3, `too few of: ${kind}`);
});

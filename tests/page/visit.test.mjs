// Going through a list and History, on the real page in front of a fake engine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { batch, person, problem } from './fake-engine.mjs';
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
  text,
  type,
} from './page.mjs';
import { upTo } from './random.mjs';

const LIST = 'not-following-back';
const row = (id) => `.row[data-id="${id}"]`;
const sent = (engine) => engine.changes.map(({ name, input }) => `${input.action ?? name} ${input.ids ?? input.id}`);

/** People 1 to `count` are in the list, in that order, six to a page. The first has the focus. */
async function onList(count, facts = () => ({})) {
  const engine = await openAccount(upTo(count).map((id) => person(id, { youFollow: true, since: -id, ...facts(id) })));
  await go(LIST);
  await press('ArrowDown');
  return engine;
}

async function pressInTurn(keys) {
  for (const key of keys) await press(key);
}

test('a key on someone whom a sync has taken out of the list says so, and reaches no neighbour', async () => {
  const engine = await onList(3);
  await click(find(row(2)));
  engine.change(2, { followsYou: true });
  await settle();
  assert.deepEqual([rows(), focused(), text(`${row(2)}.gone .second`)], [[1, 2, 3], 2, 'Follows you now']);
  await press('n');
  assert.equal(text('#dialog-title'), 'Your note about user2');
  await click('Done');
  await press('u');
  await settle();
  assert.deepEqual([sent(engine), text('.toast span')], [[], 'Nothing was changed for user2: follows you now.']);
});

test('U, Ctrl-Z and K are all about one person, before the engine has answered any of them', async () => {
  const engine = await onList(3);
  await press('u');
  assert.deepEqual([focused(), text(`${row(1)}.gone .second span`)], [2, 'Unfollowing…']);
  await pressUndo();
  assert.deepEqual([focused(), find('.gone')], [1, null]);
  await press('k');
  await settle((count) => count - 1);
  assert.deepEqual(sent(engine), ['unfollow 1', 'take_back 1', 'set_kept 1']);
  assert.deepEqual([engine.row(1).youFollow, focused(), text(`${row(1)} .second span`)], [true, 2, 'Kept']);
});

test('undoing an unfollow that was written leaves its row in place, until R sorts again', async () => {
  await onList(3);
  await click('Unfollow user3');
  await settle();
  await click('Undo unfollowing user3', { count: 2 });
  assert.equal(text(`${row(3)} .second span`), 'Unfollowed');
  await click('Undo unfollowing user3');
  await settle();
  assert.deepEqual([rows(), focused(), text('.waiting-changes')], [[1, 2, 3], 3, 'Sort again']);
  await press('r');
  await settle();
  assert.deepEqual([rows(), focused(), find('.waiting-changes')], [[3, 1, 2], 3, null]);
});

test('quick keys go on across the end of a page, and one too many decides nothing', async () => {
  const engine = await onList(8);
  await pressInTurn('kkkkkkuuk');
  await settle();
  assert.deepEqual(sent(engine), [...upTo(6).map((id) => `set_kept ${id}`), 'unfollow 7', 'unfollow 8']);
  assert.match(text('.toasts'), /Nobody is in focus, so nothing was changed/);
  assert.match(text('.selection'), /Nobody here is left to decide about/);
});

test('Ctrl-Z returns to a far page at once, and a key on a row that is not read yet is refused', async () => {
  const engine = await onList(80);
  await press('k');
  for (const _ of upTo(9)) await click('Next');
  await settle();
  await pressUndo();
  assert.deepEqual([focused(), text('.row.active .name')], [1, 'user1']);
  await pressInTurn('uuk');
  assert.equal(focused(), 0);
  await settle();
  assert.deepEqual(sent(engine), ['set_kept 1', 'set_kept 1', 'unfollow 1']);
});

test('the button says what a new visit changes, and that leaves the focus on its person or on nobody', async () => {
  const engine = await onList(14);
  await pressInTurn('kkkkkkk');
  engine.change(8, { followsYou: true });
  engine.change(99, { youFollow: true });
  await settle();
  assert.deepEqual([text('.pager .range'), text(`[data-place=${LIST}] .count`)], ['7–12 of 14', '7']);
  await click('Show 1 new, hide 8 dimmed');
  await settle();
  assert.deepEqual([rows(), focused()], [[99, 9, 10, 11, 12, 13], 0]);
  await pressUndo();
  assert.deepEqual([focused(), text('.toast:last-child span')], [0, 'Taking back keeping user7…']);
  await press('ArrowDown');
  assert.equal(focused(), 9);
});

test('the down arrow does not move the focus later, when a new visit has begun', async () => {
  await onList(3);
  await pressInTurn(['k', 'ArrowUp']);
  await settle();
  await click('Hide 1 dimmed');
  await press('ArrowDown');
  await settle();
  assert.deepEqual([rows(), focused()], [[2, 3], 0]);
});

test('the down arrow in the search field leads to the results of what was typed', async () => {
  await onList(3);
  find('#search').focus();
  await type('user3');
  await press('ArrowDown');
  await settle();
  assert.deepEqual([rows(), focused()], [[3], 3]);
});

test('a visit with no rows renews itself, and gives nobody the focus', async () => {
  const engine = await onList(0);
  engine.change(5, { youFollow: true });
  await settle();
  assert.deepEqual([rows(), focused()], [[5], 0]);
});

test('the message with Undo is always about the last decision, whichever write ends', async () => {
  const engine = await onList(3);
  await pressInTurn('uk');
  await settle();
  assert.equal(text('.toasts'), 'Kept user2.Undo');
  await click(find('.toast .link'));
  await settle();
  assert.deepEqual([engine.row(1).youFollow, engine.row(2).kept], [false, false]);
});

test('a refused unfollow rolls back alone, with the reason on its row', async () => {
  const engine = await onList(3);
  let writes = 0;
  engine.refuses = (name) => name === 'write' && ++writes === 1;
  await click('Unfollow user1');
  await click('Unfollow user3');
  await settle();
  assert.match(text('.toasts'), /Couldn’t unfollow user1: GitHub refused\./);
  assert.match(text('.toasts'), /Unfollowed user3\./);
  assert.match(text(`${row(1)}:not(.gone)`), /Couldn’t unfollow: GitHub refused\./);
  assert.deepEqual([rows(), findAll('.gone').length, text(`${row(3)} .second span`)], [[1, 2, 3], 1, 'Unfollowed']);
});

test('an unfollow that turns out to be final opens no dialog, so the keys after it reach their rows', async () => {
  const engine = await onList(2);
  engine.writes = () => ({ state: 'skipped', irreversible: true });
  await press('u');
  await settle();
  assert.match(text('.toasts'), /You still follow user1/);
  await press('k');
  await settle();
  assert.deepEqual([find('dialog[open]'), sent(engine)], [null, ['unfollow 1', 'set_kept 2']]);
});

test('taking a note back leaves one that was written elsewhere since', async () => {
  const engine = await onList(1);
  await press('n');
  await type('Old');
  await press('Enter');
  await settle();
  engine.change(1, { note: 'Newer' });
  await pressUndo();
  await settle();
  assert.match(text('.toasts'), /Your note about user1 has been changed since/);
  assert.equal(engine.row(1).note, 'Newer');
});

test('a selection is of the visit: no newcomer, nobody dimmed, and in its order', async () => {
  const engine = await onList(4);
  engine.change(2, { followsYou: true });
  engine.change(99, { youFollow: true });
  await settle();
  await click(find(`${row(4)} input`));
  await click('Select all 3');
  await settle();
  await click('Keep 3 accounts');
  await settle();
  assert.deepEqual(sent(engine), ['set_kept 1,3,4']);
});

test('the tick box over a page spares those whom “Select all” spares, and says so', async () => {
  await onList(8, (id) => ({ note: id === 2 ? 'A friend' : null }));
  await click(find('[aria-label="Select this page"]'));
  await settle();
  assert.equal(text('.selection strong'), '5 selected');
  await click('Include 1 with your note');
  assert.equal(text('.selection strong'), '6 selected');
});

test('taking back a bulk keep leaves those who were kept before it', async () => {
  const engine = await onList(3, (id) => ({ kept: id === 2 }));
  await go('following');
  await click('Select all 3');
  await settle();
  await click('Keep 3 accounts');
  await pressUndo();
  await settle();
  assert.deepEqual(engine.ids({ list: 'kept' }), [2]);
});

/** Lets the engine draft a preview of the selection, in which people can be kept. */
function allowPreviews(engine) {
  const draft = batch(50, { state: 'draft', total: 2, waiting: 2 });
  const items = [2, 3].map((id) => ({ ...engine.row(id), state: 'waiting' }));
  Object.assign(engine.commands, {
    preview: () => ({ batch: draft, warnings: [] }),
    batch_items: () => ({ rows: items, offset: 0, total: 2 }),
    edit_preview({ accounts: [id], choice }) {
      engine.change(id, { kept: choice === 'keep' });
      return { batch: draft, warnings: [] };
    },
    close_preview() {},
    start_batch() {},
  });
}

async function writeNoteThenPreview(engine) {
  allowPreviews(engine);
  await press('n');
  await type('A neighbour');
  await press('Enter');
  for (const id of [2, 3]) await click(find(`${row(id)} input`));
  await click('Unfollow 2…');
  assert.equal(text('#dialog-title'), 'Preparing…');
  await settle();
}

test('a keep made in a preview is what Ctrl-Z takes back, and not the note before it', async () => {
  const engine = await onList(3);
  await writeNoteThenPreview(engine);
  await click('Keep user3');
  await click('Cancel');
  await pressUndo();
  await settle((count) => count - 1);
  assert.deepEqual([engine.row(3).kept, engine.row(1).note, focused()], [false, 'A neighbour', 3]);
});

test('agreeing to a preview, or changing a setting, empties the undo stack', async () => {
  const engine = await onList(3);
  await writeNoteThenPreview(engine);
  await click('Unfollow 2');
  await pressUndo();
  assert.match(text('.toasts'), /no decision to take back/);

  await click('Keep user1');
  engine.commands.set_setting = () => {};
  await go('settings');
  await click('Dark');
  await pressUndo();
  await settle();
  assert.deepEqual([engine.row(1).kept, engine.row(1).note], [true, 'A neighbour']);
});

test('a list that cannot be read again keeps its rows and says so, until it can', async () => {
  const engine = await onList(2);
  const { list_ids } = engine.commands;
  engine.commands.list_ids = () => {
    throw problem('The database is locked.');
  };
  engine.change(1, { kept: true });
  await settle();
  assert.deepEqual([rows(), text('.notices p')], [[1, 2], 'These rows may be out of date. The database is locked.']);
  engine.commands.list_ids = list_ids;
  await click('Try again');
  await settle();
  assert.deepEqual([text('.notices'), text('.gone .second')], ['', 'Kept']);
});

test('nothing of one account is left for the next', async () => {
  const first = await onList(3);
  await press('k');
  await press('n');
  const second = await openAccount([person(1, { youFollow: true, kept: true })]);
  assert.deepEqual([find('dialog[open]'), find('.toast'), text('h1')], [null, null, 'Overview']);
  await pressUndo();
  await settle();
  assert.deepEqual([sent(first), sent(second)], [['set_kept 1'], []]);
});

const line = (id, kind, who) => ({ id, entry: { id: who, kind, at: 1000, login: `user${who}`, name: null } });
const lines = () => findAll('.event-line').map((it) => Number(it.dataset.id));

test('History holds its lines, has Undo on a decided one, and has not seen those that wait', async () => {
  const engine = await openAccount([person(1, { youFollow: true }), person(2, { followsYou: true })]);
  engine.history = [line(11, 'unfollowed-you', 1)];
  await go('history');
  engine.history.unshift(line(12, 'followed-you', 2));
  await click('Keep user1');
  await settle();
  assert.deepEqual([lines(), text('.event-line .tag'), text('.waiting-changes')], [[1], 'Kept', 'Show 1 new']);
  await click('Undo keeping user1');
  await settle();
  assert.ok(button('Keep user1'));
  await go('history');
  assert.deepEqual([lines(), engine.log.find(({ name }) => name === 'mark_history_seen').input], [[2, 1], { mark: 1 }]);
});

test('History tells of an account that went and came back, and can show only those that are back', async () => {
  const history = [line(12, 'account-back', 1), line(11, 'account-gone', 1)];
  const engine = await openAccount([person(1, { followsYou: true })]);
  engine.history = history;
  const { person: usual } = engine.commands;
  engine.commands.person = (input) => ({ ...usual(input), history: history.map((it) => it.entry) });
  await go('history');
  assert.match(text('.events'), /user1 is back on GitHub.*user1 is no longer on GitHub/);
  await click('All changes');
  await click('Accounts back');
  await settle();
  assert.deepEqual(engine.log.findLast(({ name }) => name === 'history_line_ids').input.query.kinds, ['account-back']);
  await click(find('.event'));
  await settle();
  assert.match(text('.timeline'), /Came back to GitHub/);
});

test('N on a line of History opens its note at once, also for someone who is not stored', async () => {
  const engine = await openAccount([]);
  engine.history = [{ ...line(11, 'account-gone', 7), note: 'Moved away' }];
  await go('history');
  find('.event').focus();
  await press('n');
  assert.deepEqual([text('#dialog-title'), document.activeElement.value], ['Your note about user7', 'Moved away']);
  await click('Done');
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { closeWindow } from './support/app.mjs';
import { assertAccessibleInBothThemes } from './support/axe.mjs';
import { syncedWindow } from './support/desktop.mjs';
import { KEYS, until } from './support/window.mjs';

const LIST = 'not-following-back';
const SIZE = { followers: 6, following: 8, mutual: 2, organizations: 0 };

/** `changesFor` gets the list's ids, and gives what happens on GitHub before the first sync. */
async function onList(t, changesFor = () => [], size = SIZE) {
  let ids;
  const scene = await syncedWindow(t, size, async (sandbox) => {
    ids = (await sandbox.truth())[LIST];
    await sandbox.control('change', changesFor(ids));
  });
  await scene.window.go(LIST);
  return { ...scene, ids, logins: await scene.sandbox.logins(ids) };
}

const row = (id) => `.row[data-id="${id}"]`;
const typed = (window) => window.evaluate(() => document.querySelector('#note').value);
const storedNote = async (window, id) => (await window.invoke('person', { id })).row.note;
const count = (window, selector) => window.evaluate((it) => document.querySelectorAll(it).length, selector);

test('N writes a note, which is text, takes the bio’s place, is searched and can be taken back', async (t) => {
  const { window, ids, logins } = await onList(t, ([id]) => [{ describe: [id, 'Some One', 'An old bio'] }]);
  const note = '<b>Met</b> at a kudu fund';
  await window.click(`${row(ids[0])} .who`);
  await window.press('n');
  await window.sees('anyone who has its address can read', 'dialog');
  await window.pressInTurn(note);
  assert.equal(await typed(window), note);
  await assertAccessibleInBothThemes(window, 'writing a note');
  await window.press(KEYS.enter);
  await window.sees(note, row(ids[0]));
  await window.sees(note, '.detail');
  await window.seesFocusOn(ids[0]);
  assert.doesNotMatch(await window.text(row(ids[0])), /An old bio/);
  assert.equal(await count(window, '#app b'), 0);
  await window.seesCount(LIST, 6);
  await assertAccessibleInBothThemes(window, 'a note on a row');

  await window.type('#search', 'kudu');
  await window.seesRows([ids[0]]);
  await window.click(`More actions for ${logins[0]}`);
  await window.click('Edit your note', '.menu');
  await window.click('Remove the note');
  await window.sees('No longer fits the search', row(ids[0]));
  await window.sees(`Removed your note about ${logins[0]}.`);
  await window.click('Undo');
  await window.sees(note, row(ids[0]));
});

test('what was typed outlasts a sync and the closing of the window', async (t) => {
  const { desktop, sandbox, window, ids, logins } = await onList(t);
  await window.click(`${row(ids[1])} .who`);
  await window.click(`Add a note about ${logins[1]}`);
  await window.pressInTurn('Before');
  await sandbox.control('change', [{ gain: ids[1] }]);
  await window.invoke('sync', { mode: 'full' });
  await window.seesCount(LIST, 5);
  await window.pressInTurn(' and after');
  assert.equal(await typed(window), 'Before and after');
  await closeWindow();
  const shown = await desktop.cli(['show', logins[1], '--json']);
  assert.equal(JSON.parse(shown.stdout).note, 'Before and after');
});

test('a note is edited where the caret is, and one that cannot be saved is not lost', async (t) => {
  const { desktop, window, ids } = await onList(t);
  await window.invoke('set_note', { id: ids[0], text: 'friend' });
  await window.sees('friend', row(ids[0]));
  await window.click(`${row(ids[0])} .who`);
  await window.pressInTurn(`nly${KEYS.home}Very `);
  await until('the note', async () => (await storedNote(window, ids[0])) === 'Very friendly');

  await desktop.sql("CREATE TRIGGER refuse BEFORE INSERT ON notes BEGIN SELECT RAISE(ABORT, 'refused'); END");
  await window.pressInTurn('very ');
  await window.find('.note.problem');
  await window.click('Done');
  await window.sees('was not saved', '.toasts');
  await window.click('Open it');
  assert.equal(await typed(window), 'Very very friendly');
  assert.equal(await storedNote(window, ids[0]), 'Very friendly');

  await desktop.sql('DROP TRIGGER refuse');
  await window.click('Done');
  await until('the note', async () => (await storedNote(window, ids[0])) === 'Very very friendly');
});

test('whoever leaves the list leaves the selection and the spared, and the preview keeps the list’s order', async (t) => {
  const { sandbox, window } = await onList(t);
  const ids = await window.rows();
  for (const id of ids.slice(0, 2)) await window.invoke('set_note', { id, text: 'A friend' });
  await window.click('Select all 6');
  await window.find('Include 2 with your note');
  await sandbox.control('change', [{ gain: ids[1] }, { gain: ids[2] }]);
  await window.invoke('sync', { mode: 'full' });
  await window.sees('3 selected');
  await window.click('Include 1 with your note');
  await window.click('Unfollow 4…');
  await window.find(`.editable:first-child[data-id="${ids[0]}"]`);

  const [login] = await sandbox.logins([ids[0]]);
  await window.click(`Keep ${login}`, 'dialog');
  await window.sees('1 kept', 'dialog');
  await window.click(`Kept ${login}`, 'dialog');
  await window.sees('Unfollow 4 accounts?');
  await window.click('Cancel');
  await window.sees('4 selected');
});

test('an emoji is one character of a note, as for the engine, and a long paste loses only its own end', async (t) => {
  const { window, ids } = await onList(t);
  const text = '🦌'.repeat(498);
  await window.invoke('set_note', { id: ids[0], text });
  await window.sees('🦌', row(ids[0]));
  await window.click(`${row(ids[0])} .who`);
  await window.press('n');
  await window.sees('2 characters left', 'dialog');
  await window.pressInTurn('abc');
  await window.sees('Full, at 500 characters', 'dialog');
  await until('the note', async () => (await storedNote(window, ids[0])) === `${text}ab`);

  await window.click('Done');
  await window.click(`${row(ids[1])} .who`);
  await window.press('n');
  await window.sees('Your note about', 'dialog');
  await window.pressInTurn('ab');
  await window.evaluate((text) => {
    document.querySelector('textarea').setSelectionRange(1, 1);
    document.execCommand('insertText', false, text);
  }, '🦌'.repeat(600));
  await window.sees('Full, at 500 characters', 'dialog');
  await until('the note', async () => (await storedNote(window, ids[1])) === `a${'🦌'.repeat(498)}b`);
});

test('N works on a line of History, and Esc keeps what was typed', async (t) => {
  const { sandbox, window, ids, logins } = await onList(t);
  await sandbox.control('change', [{ gain: ids[0] }]);
  await window.click('Sync now');
  await window.go('history');
  await window.click('.event');
  await window.find('.timeline');
  await window.press(KEYS.escape);
  await window.press('n');
  await window.sees(`Your note about ${logins[0]}`, 'dialog');
  await window.pressInTurn(`Came back${KEYS.escape}`);
  await window.sees('Saved your note');
  assert.equal(await storedNote(window, ids[0]), 'Came back');
});

test('N opens the note before the pane has caught up, so that its letters decide nothing', async (t) => {
  const { sandbox, window, ids } = await onList(t);
  const [kept, noted] = await window.rows();
  await window.resize(800, 560);
  await until('the pane to fold away', async () => (await count(window, '.detail')) === 0);
  await window.click(`${row(kept)} .who`);
  await window.find('.detail .close:focus');
  // Both keys come before any answer can, as they do for a quick typist on a busy machine.
  await window.evaluate(() => {
    for (const key of ['k', 'n'])
      for (const type of ['keydown', 'keyup'])
        document.activeElement.dispatchEvent(new KeyboardEvent(type, { key, bubbles: true, cancelable: true }));
  });
  await window.pressInTurn(`useful${KEYS.enter}`);
  await window.sees('Saved your note');
  assert.equal(await storedNote(window, noted), 'useful');
  assert.deepEqual((await sandbox.truth())[LIST], ids);
});

test('“Select all” spares the starred and the noted, says how many, and includes them on a click', async (t) => {
  const stars = ([first, second]) => [{ star: [first, 'loom'] }, { star: [first, 'kiln'] }, { star: [second, 'awl'] }];
  const { window, ids } = await onList(t, stars);
  await window.invoke('set_note', { id: ids[2], text: 'A neighbour' });
  await window.click(`${row(ids[0])} .who`);
  await window.find(`${row(ids[0])} .tag.good`);
  await window.sees('kiln', '.detail .starred');
  await window.sees('loom', '.detail .starred');

  await window.click('Select all 6');
  await window.sees('3 selected');
  await window.find('Include 1 with your note');
  await assertAccessibleInBothThemes(window, 'a spared selection');
  await window.click('Include 2 whose work you starred');
  await window.sees('5 selected');
  await window.find(`${row(ids[2])}[aria-selected=false]`);
  assert.doesNotMatch(await window.text('.left-out'), /starred/);
  await window.click('Include 1 with your note');
  await window.click('Unfollow 6…');
  await window.find(`.editable[data-id="${ids[0]}"] .tag.good`);
  await window.sees('A neighbour', `.editable[data-id="${ids[2]}"]`);
  await assertAccessibleInBothThemes(window, 'stars and notes in a preview');
});

test('the audience filters by follower count, as chips that combine unless they contradict', async (t) => {
  const { sandbox, window, ids } = await onList(t, undefined, { ...SIZE, following: 80 });
  const accounts = await sandbox.control('accounts', ids);
  const showsThoseWith = async (label, least, most) => {
    await window.click('#filter');
    await window.click(label, '[aria-label=Audience]');
    const expected = accounts.filter(({ followers }) => followers >= least && followers <= most).map(({ id }) => id);
    assert.notEqual(expected.length, 0, label);
    await until(label, async () => String((await window.rows()).sort()) === String(expected.sort()));
  };
  await showsThoseWith('Under 1,000 followers', 0, 999);
  await showsThoseWith('100 followers or more', 100, 999);
  assert.equal(await count(window, '.chip'), 2);
  await assertAccessibleInBothThemes(window, 'the audience chips');
  await showsThoseWith('Under 100 followers', 0, 99);
  await window.click('Remove the filter Under 100 followers');
  await window.sees('1–78 of 78');
});

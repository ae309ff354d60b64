// Notes that stay on the device, replaced notes, and restoring, on the real page in front of a fake engine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { person, problem } from './fake-engine.mjs';
import { button, click, find, findAll, go, openAccount, press, settle, text, type, wait } from './page.mjs';

const GIST = { condition: 'up-to-date', problem: null, unread: false, url: 'https://gist.example/1', bytes: 1 };
const names = (engine, pattern) => engine.log.map(({ name }) => name).filter((name) => pattern.test(name));

async function open(prepare = () => {}) {
  const engine = await openAccount([person(1, { youFollow: true, note: 'Later' })], (engine) => {
    engine.network.gist = GIST;
    prepare(engine);
  });
  await go('noted');
  await press('ArrowDown');
  return engine;
}

test('a note is finished only when its field closes, and each draft names the text that it replaces', async () => {
  const engine = await open();
  await press('n');
  await type('Half');
  await settle();
  assert.deepEqual(names(engine, /note_draft/), ['save_note_draft']);
  assert.equal(engine.log.find(({ name }) => name === 'save_note_draft').input.replacing, 'Later');
  await press('Enter');
  await settle();
  assert.deepEqual(names(engine, /note_draft/), ['save_note_draft', 'finish_note_drafts']);
});

test('the warning in a note’s field turns sharing off, and then offers a Gist without notes', async () => {
  const engine = await open();
  engine.commands.make_gist_afresh = () => {};
  await press('n');
  await click('Keep all notes on this device');
  await settle();
  assert.equal(engine.settings['share-notes'], false);
  assert.match(text('#where-notes-go'), /^Notes stay on this device/);
  await click('Make it afresh…');
  assert.match(text('dialog'), /Any device that still shares notes will upload them again/);
  await click('Make it afresh');
  await settle();
  assert.deepEqual(names(engine, /afresh/), ['make_gist_afresh']);
});

test('turning the sharing of notes on asks first, since it uploads them all', async () => {
  const engine = await open((engine) => Object.assign(engine.settings, { 'share-notes': false }));
  await go('settings');
  await click(find('[aria-label="Share notes through your Gist"]'));
  await settle();
  assert.match(text('dialog'), /Every note on this device will be uploaded/);
  assert.equal(engine.settings['share-notes'], false);
  await click('Share them');
  await settle();
  assert.equal(engine.settings['share-notes'], true);
});

test('a text that lost shows beside the note, also while that is edited', async () => {
  const engine = await open((engine) => {
    const usual = engine.commands.person;
    engine.commands.person = (input) => ({ ...usual(input), replacedNotes: ['<b>Earlier</b>'] });
  });
  await wait(1000);
  assert.equal(text('.detail blockquote'), '<b>Earlier</b>');
  await press('n');
  await settle();
  assert.equal(text('dialog blockquote'), '<b>Earlier</b>');
  await press('Enter');
  await click('Discard this version');
  await settle();
  assert.equal(engine.log.find(({ name }) => name === 'set_note').input.text, 'Later');
});

test('a restore is offered after a first sync only if it found no Gist, and a bad file is explained', async () => {
  const engine = await open();
  const firstSync = async (madeGist) => {
    const report = { kind: 'first', changes: {}, warnings: [], gistFailures: [], notices: [], madeGist };
    engine.emit({ type: 'synced', report });
    await settle();
  };
  await firstSync(false);
  assert.ok(!button('Restore a backup…'));
  await firstSync(true);
  engine.commands.choose_backup = () => true;
  engine.commands.preview_restore = () => {
    throw problem('That is not a backup.');
  };
  await click('Restore a backup…');
  await click('Choose a file…');
  await settle();
  assert.match(text('dialog .problem'), /That is not a backup/);
  assert.ok(button('Choose a file…') && !button('Restore'));
  await click('Cancel');
});

test('a follow’s age goes by GitHub’s clock', async () => {
  const DAY = 86_400_000;
  const listDate = { kind: 'you-followed', at: Date.now() - 43.5 * DAY };
  await openAccount([person(1, { youFollow: true, listDate })], (engine) => {
    engine.network.clockError = -40 * DAY;
  });
  await go('not-following-back');
  assert.match(text('.row'), /You followed 3 days ago/);
});

test('Settings marks what is shared, and says nothing of sharing while the Gist is off', async () => {
  const engine = await open();
  await go('settings');
  const marked = findAll('.setting .tag').map((tag) => tag.parentElement.firstChild.textContent);
  assert.deepEqual(marked, [
    'Show avatars',
    'Rows on a page',
    'Give people time to follow back',
    'Sync every',
    'Check possible ghosts',
  ]);
  assert.match(text('.settings > :last-child'), /^AdvancedCheck possible ghosts.*hourly budget/);
  await click(find('[aria-label="Keep a copy in a secret Gist"]'));
  await settle();
  assert.equal(engine.settings.gist, false);
  assert.doesNotMatch(text('.page'), /share|your devices/i);
});

test('turning the Gist on asks about the notes first, and stays off if they cannot be kept out', async () => {
  for (const [choice, isRefused, expected] of [
    ['Share them', false, [true, true]],
    ['Keep them on this device', false, [true, false]],
    ['Keep them on this device', true, [false, true]],
    ['Cancel', false, [false, true]],
  ]) {
    const engine = await open((engine) => Object.assign(engine.settings, { gist: false }));
    const save = engine.commands.set_setting;
    engine.commands.set_setting = (input) => {
      if (isRefused && input.key === 'share-notes') throw problem('The disk is full.');
      save(input);
    };
    await go('settings');
    await click(find('[aria-label="Keep a copy in a secret Gist"]'));
    await click(choice);
    await settle();
    assert.deepEqual([engine.settings.gist, engine.settings['share-notes']], expected, choice);
  }
});

// What the page says about the engine's state, on the real page in front of a fake engine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { batch, person, problem } from './fake-engine.mjs';
import { button, click, find, findAll, go, openAccount, press, settle, text, type, wait } from './page.mjs';

const LIST = 'not-following-back';
const people = () => [person(1, { youFollow: true }), person(2, { youFollow: true })];
const open = (network) => openAccount(people(), (engine) => Object.assign(engine.network, network));
const inputsOf = (engine, command) => engine.log.filter(({ name }) => name === command).map(({ input }) => input);

async function update(engine, network) {
  Object.assign(engine.network, network);
  engine.emit({ type: 'changed' });
  await settle();
}

/** A single unfollow that has no result yet. */
function decision(id, state, inDoubt = false) {
  const only = { id, login: `user${id}`, name: null, state: 'waiting', inDoubt };
  return batch(id, { bulk: false, state, total: 1, waiting: 1, inDoubt: Number(inDoubt), only });
}

test('each result stays beside a running batch, which counts only those that it writes to', async () => {
  const results = [
    batch(2, { state: 'finished', total: 2, failed: 2 }),
    batch(1, { state: 'finished', total: 3, done: 3 }),
  ];
  const engine = await open({ results, batches: [batch(3, { total: 13, skipped: 3, done: 1, waiting: 9 })] });
  const shown = findAll('.job strong').map((it) => it.textContent);
  assert.deepEqual(shown, ['Unfollowing 1 of 10', 'Unfollowed 0 accounts · 2 failed', 'Unfollowed 3 accounts']);
  engine.commands.dismiss_result = () => {};
  await click('Dismiss the result');
  await settle();
  assert.deepEqual(inputsOf(engine, 'dismiss_result'), [{ id: 2 }]);
});

test('a decision that is queued is said to wait, and one that was sent before a crash to be in doubt', async () => {
  const engine = await open({});
  engine.batches = [decision(1, 'interrupted', true), decision(2, 'interrupted'), decision(3, 'running')];
  await go('history');
  await click('Your actions');
  await update(engine, {});
  assert.deepEqual(
    findAll('.batch .name').map((it) => it.textContent),
    ['Waiting to unfollow user3', 'Unfollowing user2 waits for you to resume', 'Unfollowing user1 was not confirmed'],
  );
  assert.match(text('.work'), /2 decisions not finishedInterrupted. 1 may have reached GitHub already/);
  await click('Resume…');
  assert.deepEqual(
    findAll('dialog li').map((it) => it.textContent.includes('Sent, not confirmed')),
    [true, false],
  );
  await click('Cancel');
});

test('a double click on Resume resumes once', async () => {
  const paused = batch(1, { state: 'paused', total: 2, waiting: 2 });
  const engine = await open({ batches: [paused] });
  Object.assign(engine.commands, {
    preview: () => ({ batch: paused, warnings: [] }),
    batch_items: () => ({ rows: [], offset: 0, total: 0 }),
    start_batch() {},
  });
  const resume = button('Resume');
  await click(resume);
  await click(resume, { count: 2 });
  await settle();
  assert.deepEqual([inputsOf(engine, 'start_batch').length, find('dialog[open]'), find('.toast')], [1, null, null]);
});

test('ghosts that are still to check are counted, and unfollowing one asks first', async () => {
  const engine = await open({ possibleGhosts: 1 });
  engine.change(2, { possibleGhost: true });
  await go('ghosts');
  assert.deepEqual(
    [text('.placeholder h2'), text('[data-place=ghosts] .count')],
    ['1 possible ghost still to check', '1 to check'],
  );
  await go(LIST);
  engine.commands.preview = () => {
    throw problem('Not drafted.');
  };
  await press('ArrowDown');
  await press('u');
  await settle();
  assert.deepEqual([engine.changes, inputsOf(engine, 'preview')[0].targets.id], [[], 2]);
  await click('Close');
});

test('a first sync that could not read the Gist says what is missing, until it has been read', async () => {
  const gist = { condition: 'trouble', unread: true, problem: problem('GitHub answered 500.') };
  const engine = await open({ gist });
  engine.emit({ type: 'synced', report: { kind: 'first', changes: {}, warnings: [], gistFailures: [], notices: [] } });
  await settle();
  assert.match(text('.banner'), /Keeps, notes and settings from your other devices are missing for now/);
  assert.equal(text('.toast'), 'Your lists are read, but your Gist is not.');
  await update(engine, { gist: { condition: 'up-to-date', unread: false, problem: null } });
  assert.equal(find('.banner'), null);
});

test('the warnings of a sync go once another has worked, in whichever process', async () => {
  const engine = await open({});
  const warnings = ['The ghost check did not finish.', 'Your Gist was not updated.'];
  engine.emit({
    type: 'synced',
    report: { kind: 'quick', changes: {}, warnings, gistFailures: warnings.slice(1), notices: [] },
  });
  await settle();
  assert.equal(text('.notices'), warnings[0]);
  await update(engine, { lastSync: 2 });
  assert.equal(text('.notices'), '');
});

test('a first sync that was cancelled says that it stopped, and offers to go on', async () => {
  const engine = await open({ lastSync: null, awaitsDetails: true, loading: ['ghosts'] });
  await go(LIST);
  assert.deepEqual(
    [text('.freshness'), text('[data-place=ghosts] .count')],
    ['The first sync has stopped', 'not read'],
  );
  engine.commands.sync = () => {};
  await click('Go on');
  await settle();
  assert.deepEqual(inputsOf(engine, 'sync'), [{ mode: 'auto' }]);
});

test('the detail pane forgets why a profile failed once a sync has worked, and asks again', async () => {
  const engine = await open({});
  const { person: usual } = engine.commands;
  engine.commands.person = (input) => ({ ...usual(input), needsRefresh: true });
  engine.commands.refresh_person = () => {
    throw problem('GitHub answered 502.');
  };
  await go(LIST);
  await wait(1000);
  assert.match(text('.detail'), /GitHub answered 502/);
  await update(engine, { lastSync: 2 });
  assert.doesNotMatch(text('.detail'), /502/);
  await wait(1000);
  assert.equal(inputsOf(engine, 'refresh_person').length, 2);
});

test('an order that goes by what is unknown says so, and what signing in adds', async () => {
  const engine = await open({ lookOnly: true });
  engine.commands.count_unsorted = ({ sort }) => ({ newest: 1, followers: 2, name: 0 })[sort];
  await go(LIST);
  assert.equal(
    text('.notices p'),
    'The follow date of 1 account is unknown, so they come last. Signing in adds follow dates.',
  );
  const sortBy = async (label) => {
    await click(find('#sort'));
    await click(label);
    await settle();
    return text('.notices p');
  };
  assert.match(await sortBy('Most followers'), /^No follower counts are known, so this list is not in that order/);
  assert.equal(await sortBy('By name'), '');
});

test('exporting what a search of GitHub found exports those people', async () => {
  const engine = await openAccount([person(9, { login: 'far-away' })]);
  Object.assign(engine.commands, { search_github: () => [9], export_accounts: () => null });
  await go('following');
  await type('far', find('#search'));
  await settle();
  await click('Search all of GitHub');
  await settle();
  await click('Export');
  await click('As CSV…');
  await settle();
  assert.deepEqual(inputsOf(engine, 'export_accounts'), [{ ids: [9], format: 'csv' }]);
});

test('pasted text is still there after its preview is cancelled', async () => {
  const engine = await open({});
  const empty = { alreadyKept: [], notFound: [], unreadable: [], skipped: [], lists: [] };
  engine.commands.preview_import_text = () => ({ kind: 'ready', toKeep: [engine.row(1)], ...empty });
  await go('kept');
  await click('Import…');
  await type('user1');
  await click('Continue');
  await settle();
  await click('Cancel');
  await click('Import…');
  assert.equal(find('#pasted').value, 'user1');
  await click('Cancel');
});

test('signing in again with someone else’s token says whose it is, and offers the way back', async () => {
  const engine = await open({ obstacle: problem('GitHub rejected the token.', 'sign-in-needed') });
  const asked = engine.key;
  Object.assign(engine.commands, {
    has_oauth_app: () => false,
    sign_in_with_github_cli: () => void Object.assign(engine, { key: 'other', network: {} }),
  });
  await click('Sign in again');
  await settle();
  await click(find('.way'));
  await settle();
  assert.equal(text('.toast span'), `That sign-in is other’s, and not ${asked}’s. You are now looking at other.`);
  assert.ok(button(`Back to ${asked}`));
});

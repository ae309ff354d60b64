import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertAccessible } from './support/axe.mjs';
import { Desktop, SMALL, TOKEN } from './support/desktop.mjs';
import { KEYS, until } from './support/window.mjs';

const LIST = 'not-following-back';

async function firstScreen(t, size, options) {
  const desktop = await Desktop.start(t, options);
  const sandbox = await desktop.startSandbox(size);
  const window = await desktop.open();
  await window.find('[name=username]:focus');
  return { desktop, sandbox, window };
}

test('a username and Enter show the lists, and signing in later keeps everything', async (t) => {
  const { desktop, sandbox, window } = await firstScreen(t, SMALL, { keyring: false });
  const ways = await window.evaluate(() => [...document.querySelectorAll('.way .title')].map((it) => it.textContent));
  assert.deepEqual(ways, ['Use the GitHub CLI', 'Use a token']);
  await window.sees('Sign in with GitHub needs an OAuth app of your own.', '.ways');
  await window.pressInTurn(`demo-user${KEYS.enter}`);
  await window.sees('The chart starts with your first sync');
  const ids = (await sandbox.truth())[LIST];
  const logins = await sandbox.logins(ids);
  assert.deepEqual(await window.readList(LIST), ids);
  await window.click(`Keep ${logins[0]}`);
  await window.seesCount('kept', 1);
  await window.go('ghosts');
  await window.sees('Sign in to find ghosts');
  await assertAccessible(window, 'a look-only account');
  await window.go('settings');
  await window.sees('A Gist needs sign-in');
  await window.go(LIST);
  await window.click(`Unfollow ${logins[1]}`);
  await window.sees('Sign in to follow or unfollow', 'dialog');
  assert.ok((await sandbox.control('log')).every((request) => !request.had_token));

  await desktop.startKeyring();
  await window.click('Sign in');
  await window.click('Use a token');
  await window.type('[name=token]', TOKEN + KEYS.enter);
  await window.click(`Unfollow ${logins[1]}`);
  await window.sees(`Unfollowed ${logins[1]}.`);
  assert.deepEqual(await window.readList('kept'), [ids[0]]);
  await window.go('history');
  await window.sees('1–1 of 1');
  await window.sees('You unfollowed', '.events');
});

test('an unknown name and an organization each get their message, and change nothing', async (t) => {
  const { sandbox, window } = await firstScreen(t, SMALL);
  const [organization] = await sandbox.logins((await sandbox.truth()).organizations);
  await window.type('[name=username]', `no-such-user${KEYS.enter}`);
  await window.sees('no-such-user', '.note');
  await window.type('[name=username]', organization + KEYS.enter);
  await window.sees('organization', '.note');
  assert.deepEqual((await window.invoke('status')).accounts, []);
});

test('a network too large for the hour says how long it will take before it starts', async (t) => {
  const { sandbox, window } = await firstScreen(t, { ...SMALL, followers: 7000 });
  await window.pressInTurn(`demo-user${KEYS.enter}`);
  await window.sees('This will take about');
  await window.find('Sign in instead');
  await assertAccessible(window, 'the long wait');
  assert.equal((await sandbox.control('log')).length, 1);
  await window.click('Start anyway');
  await window.sees('Signed in, there is no such wait', '.placeholder');
  await window.find('Sign in', '.placeholder');
});

test('Not following back can be acted on while followers still load', async (t) => {
  const desktop = await Desktop.start(t);
  const sandbox = await desktop.startSandbox({ ...SMALL, followers: 15_000 });
  // At this pace the followers would take minutes.
  await sandbox.control('quirks', { latencyMs: 1000 });
  await desktop.cli(['auth', 'login', '--with-token'], TOKEN);
  const window = await desktop.open();
  const ids = (await sandbox.truth())[LIST];
  await window.sees('Your followers are still loading', '.placeholder');
  await assertAccessible(window, 'the early answer');
  for (const list of ['followers', 'fans', 'ghosts']) {
    await window.click(`[data-place=${list}]`);
    await window.sees('loading', `[data-place=${list}][aria-current] .count`);
    await window.sees('Your followers are still loading', '.placeholder');
  }
  await window.click('Review 8 not following back');
  assert.deepEqual(await window.readList(LIST), ids);
  await window.seesCount('mutuals', 12);
  const [login] = await sandbox.logins(ids);
  await window.click(`Unfollow ${login}`);
  await window.sees(`Unfollowed ${login}.`);
  assert.deepEqual((await sandbox.truth())[LIST], ids.slice(1));
  await window.sees('Followers', '.work');

  await window.click('Cancel the sync');
  await window.click('[data-place=fans]');
  await sandbox.control('quirks', { latencyMs: 0 });
  await window.click('Sync now', '.placeholder');
  await window.sees('1–100 of 14,988');
  await until('the sync to end', async () => !(await window.invoke('status')).network.sync);
  assert.deepEqual(await window.readList(LIST), ids.slice(1));
});

test('a small network’s lists show before their dates, which then move no row', async (t) => {
  const { sandbox, window } = await firstScreen(t, { followers: 250, following: 150, mutual: 120, ghosts: 0 });
  await sandbox.control('faults', [{ on: 'Lists', kind: 'hang' }]);
  await window.click('Use a token');
  await window.type('[name=token]', TOKEN + KEYS.enter);
  await window.sees('Follow dates, details and ghosts are on their way');
  await assertAccessible(window, 'the first answer');
  assert.deepEqual(await window.readList(LIST), (await sandbox.truth())[LIST]);
  await window.sees('Adding follow dates, details and ghosts');
  await window.press(KEYS.down);
  const undated = await window.rows();
  await window.invoke('cancel_sync');
  await window.sees('Sync now');
  await window.invoke('sync', { mode: 'auto' });
  await window.sees('You followed', '.row');
  assert.deepEqual(await window.rows(), undated);
});

test('History says how many departures are still being checked', async (t) => {
  const { sandbox, window } = await firstScreen(t, { ...SMALL, following: 90 }, { keyring: false });
  await window.pressInTurn(`demo-user${KEYS.enter}`);
  await window.sees('The chart starts with your first sync');
  const left = (await sandbox.truth())[LIST].slice(0, 70);
  await sandbox.control(
    'change',
    left.map((id) => ({ unfollow: id })),
  );
  await window.click('Sync now');
  await window.seesCount(LIST, 8);
  await window.sees('Synced.', '.toasts');
  await window.sees('History is still missing');
  await window.go('history');
  // Of the hour's 60 requests, signing in and the two syncs take 9, and 3 are held back for the next sync.
  await window.sees(`Still checking ${left.length - (60 - 9 - 3)} accounts that left your lists`);
  await window.sees('1–48 of 48');
  assert.doesNotMatch(await window.text(), /History is still missing/);
});

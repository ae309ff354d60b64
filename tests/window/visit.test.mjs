// What only the real window can show of a visit: that nothing moves under a real pointer. The page's
// own tests have the rules.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertAccessibleInBothThemes } from './support/axe.mjs';
import { Desktop, syncedWindow, TOKEN } from './support/desktop.mjs';
import { Pointer } from './support/pointer.mjs';
import { KEYS, until } from './support/window.mjs';

const LIST = 'not-following-back';
const SIZE = { followers: 16, following: 42, mutual: 12, organizations: 0 };

async function onList(t) {
  const scene = await syncedWindow(t, SIZE);
  const { desktop, sandbox, window } = scene;
  await window.go(LIST);
  const ids = await window.rows();
  const syncAfter = async (changes) => {
    await sandbox.control('change', changes);
    await desktop.cli(['sync', '--full']);
  };
  return { ...scene, ids, logins: await sandbox.logins(ids), pointer: new Pointer(window), syncAfter };
}

const isFollowed = async (sandbox, id) => (await sandbox.truth()).following.includes(id);
const boxOf = (window, selector) =>
  window.evaluate((it) => document.querySelector(it).getBoundingClientRect().toJSON(), selector);
/** Where each button that matches is, by its label. */
const placesOf = (window, selector) =>
  window.evaluate((it) => {
    const place = ({ x, y }) => [x, y];
    return [...document.querySelectorAll(it)].map((it) => [it.textContent, ...place(it.getBoundingClientRect())]);
  }, selector);

test('neither a sync nor a click moves a row, and a decided one has its Undo away from the pointer', async (t) => {
  const { sandbox, window, pointer, ids, logins, syncAfter } = await onList(t);
  await pointer.restOn(`Unfollow ${logins[2]}`);
  const aim = await pointer.aim();
  const [newcomer] = (await sandbox.truth()).fans;
  await syncAfter([{ lose: newcomer }, { follow: newcomer }, { gain: ids[0] }]);
  await window.find('Show 1 new, hide 1 dimmed');
  await window.sees('Follows you now', `[data-id="${ids[0]}"]`);
  assert.deepEqual(await pointer.aim(), aim);

  await pointer.click();
  await window.sees('Unfollowed', `[data-id="${ids[2]}"]`);
  assert.equal(await pointer.aim(), null);
  await window.seesCount(LIST, 29);
  await assertAccessibleInBothThemes(window, 'dimmed rows');
  await window.click(`Undo unfollowing ${logins[2]}`);
  await window.sees(`Followed ${logins[2]}.`);
  await window.seesRows(ids.slice(1));
  await window.press('r');
  await until('a new visit', async () => (await window.rows()).includes(newcomer));
  await window.seesFocusOn(ids[2]);
  assert.deepEqual([await isFollowed(sandbox, ids[2]), await window.text('.row.gone')], [true, '']);
});

test('a banner or the bar that comes or goes moves no button, even at the end of the list', async (t) => {
  const { sandbox, window } = await onList(t);
  await until('the end of the list', () =>
    window.evaluate(() => {
      const rows = document.querySelector('.rows');
      const isAtEnd = rows.scrollTop + rows.clientHeight >= rows.scrollHeight - 1;
      rows.scrollTo(0, rows.scrollHeight);
      return isAtEnd;
    }),
  );
  const places = async () => [
    await placesOf(window, '.toolbar button, .selection button, .row:last-child button'),
    await boxOf(window, '.pager'),
  ];
  const before = await places();
  const isLastRowInView = async () =>
    (await boxOf(window, '.row:last-child')).bottom <= (await boxOf(window, '.rows')).bottom;
  await sandbox.control('faults', [{ on: 'Lists', kind: 'hang', times: 1000 }]);
  await window.invoke('sync', { mode: 'full' });
  await window.find('.work');
  assert.deepEqual([await places(), await isLastRowInView()], [before, true]);
  await window.invoke('cancel_sync');
  await until('the bar to go', async () => !(await window.text('.work')));

  await sandbox.control('faults', [{ on: '/api/', kind: { status: 422 }, times: 1000 }]);
  await window.invoke('sync', { mode: 'full' });
  await window.sees('The last sync failed', '.banner');
  assert.deepEqual([await places(), await isLastRowInView()], [before, true]);
  await window.evaluate(() => document.querySelector('.rows').scrollTo(0, 1e6));
  const withBanner = await places();
  await sandbox.control('faults', []);
  await window.invoke('sync', { mode: 'full' });
  await until('the banner to go', async () => !(await window.text('.notices')));
  assert.deepEqual(await places(), withBanner);
});

test('a profile that arrives late moves no button of the detail pane', async (t) => {
  const { window, ids } = await onList(t);
  await window.sees('Joined', '.detail');
  // In one task with the click, so that no profile can have come yet.
  const before = await window.evaluate(async (id) => {
    document.querySelector(`[data-id="${id}"] .who`).click();
    await Promise.resolve();
    const buttons = [...document.querySelectorAll(`[data-person="${id}"] button`)];
    return buttons.map((it) => [it.textContent, it.getBoundingClientRect().x, it.getBoundingClientRect().y]);
  }, ids[3]);
  await window.sees('Joined', `[data-person="${ids[3]}"]`);
  assert.deepEqual((await placesOf(window, '.detail button')).slice(0, 3), before);
});

test('History and your actions hold their lines, and those that wait are not counted as seen', async (t) => {
  const { desktop, sandbox, window, pointer, logins, syncAfter } = await onList(t);
  const mutuals = (await sandbox.truth()).mutuals.slice(0, 2);
  const [login] = await sandbox.logins(mutuals);
  await syncAfter(mutuals.map((id) => ({ lose: id })));
  await window.go('history');
  await pointer.restOn(`Unfollow ${login}`);
  const aim = await pointer.aim();
  // An unfollow is dated by its sync, so these go to the top. A follow has GitHub's date, in whole seconds.
  await syncAfter((await sandbox.truth()).fans.slice(0, 2).map((id) => ({ lose: id })));
  await window.find('Show 2 new');
  assert.deepEqual(await pointer.aim(), aim);
  await pointer.click();
  await window.find('Show 3 new');
  await window.find(`Undo unfollowing ${login}`);
  assert.equal(await pointer.aim(), null);
  assert.deepEqual([await isFollowed(sandbox, mutuals[0]), await isFollowed(sandbox, mutuals[1])], [false, true]);

  await window.click('Your actions');
  await pointer.restOn('.batch button');
  const actionAim = await pointer.aim();
  await desktop.cli(['unfollow', logins[1], '--yes']);
  await window.find('Show 1 new');
  assert.deepEqual(await pointer.aim(), actionAim);
  await window.press('r');
  await window.sees('1–2 of 2');
  await window.press(KEYS.control, ',');
  await until('two to be new', async () => (await window.text('[data-place=history] .new')).startsWith('2'));
});

test('when the dates arrive, the keys go on in the order on show until R is pressed', async (t) => {
  const desktop = await Desktop.start(t);
  const sandbox = await desktop.startSandbox({ ...SIZE, ghosts: 0, private: 0 });
  const window = await desktop.open();
  await window.find('[name=username]:focus');
  await window.pressInTurn(`demo-user${KEYS.enter}`);
  await window.sees('The chart starts with your first sync');
  await window.go(LIST);
  await window.sees('No follow dates are known, so this list is not in that order. Signing in adds follow dates.');
  const undated = await window.rows();
  await window.press(KEYS.down);
  await window.press(KEYS.down);
  await window.seesFocusOn(undated[1]);

  await window.invoke('sign_in_with_token', { host: sandbox.origin, token: TOKEN });
  await window.find('Sort again');
  await window.sees('You followed', '.row');
  assert.deepEqual(await window.rows(), undated);
  await window.pressInTurn('kk');
  await window.seesRows(undated.toSpliced(1, 2));
  await window.seesFocusOn(undated[3]);

  await window.press('r');
  await window.seesCount('kept', 2);
  await window.seesRows(
    (await window.invoke('list_ids', { query: { list: LIST, search: '', signal: null, sort: 'newest' } })).between,
  );
  await window.seesFocusOn(undated[3]);
  await until(
    'the row in focus to be in view',
    async () => (await boxOf(window, '.row.active')).bottom <= (await boxOf(window, '.rows')).bottom + 1,
  );
});

test('in the smallest window, filters leave the title and some rows in view, and a long name leaves the verb', async (t) => {
  const { sandbox, window, pointer, syncAfter } = await onList(t);
  const [id] = (await sandbox.truth()).mutuals;
  await syncAfter([{ describe: [id, 'Wolfeschlegelsteinhausen '.repeat(4), ''] }, { rename: [id, 'w'.repeat(39)] }]);
  await syncAfter([{ lose: id }]);
  await window.resize(800, 560);
  for (const label of [
    'Left soon after you followed back',
    'Followed and unfollowed repeatedly',
    'You starred their work',
    'You wrote a note',
    'No pushes for 12 months',
  ]) {
    await window.click('#filter');
    await window.click('Without', `[aria-label="${label}"]`);
    await pointer.restOn('.row');
  }
  assert.ok((await boxOf(window, 'h1')).top >= 0);
  assert.ok((await boxOf(window, '.rows')).height >= 150);

  await window.go('history');
  await window.find('.verb.loss');
  const [verb, sentence] = [await boxOf(window, '.verb.loss'), await boxOf(window, '.sentence:has(.loss)')];
  assert.ok(verb.right <= sentence.right + 1 && verb.width > 60, JSON.stringify([verb, sentence]));
});

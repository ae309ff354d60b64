import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertAccessible } from './support/axe.mjs';
import { Desktop, syncedWindow, TOKEN } from './support/desktop.mjs';
import { KEYS, until } from './support/window.mjs';

/** The elements that stick out of the window sideways, or scroll that way. */
const overflowing = (window) =>
  window.evaluate(() => {
    const boxes = document.querySelectorAll(
      'html, main, .scroller, .rows, .row button, .detail, .toolbar > *, dialog[open]',
    );
    const sticksOut = (it) => it.scrollWidth > it.clientWidth + 1 || it.getBoundingClientRect().right > innerWidth + 1;
    return [...boxes].filter(sticksOut).map((it) => `${it.tagName}.${it.className}`);
  });

test('a list works from the keyboard, and a selection and its ranges cross pages', async (t) => {
  const { window } = await syncedWindow(t);
  await window.press(KEYS.control, 'f');
  await window.find('[data-list=followers]');
  const ids = await window.rows();
  await window.press(KEYS.down);
  await window.press(KEYS.down);
  await window.seesFocusOn(ids[1]);
  await window.press(' ');
  await window.press(KEYS.end);
  await window.seesFocusOn(ids[99]);
  await window.press(KEYS.shift, ' ');
  await window.sees('99 selected');
  await window.press(KEYS.right);
  await window.sees('101–200 of 250');
  await window.sees('99 selected');
  await window.shiftClick('.row:nth-child(5) input');
  await window.sees('104 selected');
  await window.press(KEYS.control, 'a');
  await window.sees('250 selected');
  await window.sees('250 accounts selected', '#announcer');
  await window.press(KEYS.escape);
  await window.find('Select all 250');

  await window.press(KEYS.shift, '?');
  await window.sees('Keyboard shortcuts', 'dialog');
  await window.press(KEYS.escape);
  await window.press(KEYS.control, 'r');
  await window.sees('Synced: nobody came or left.');
  await window.press(KEYS.control, ',');
  await window.sees('Appearance');
});

test('a search with no match goes on to GitHub, where the person can be followed', async (t) => {
  let stranger;
  const { sandbox, window } = await syncedWindow(t, {}, async (sandbox) => {
    [stranger] = (await sandbox.truth()).fans;
    await sandbox.control('change', [{ lose: stranger }, { rename: [stranger, 'far-away'] }]);
  });
  await window.go('following');
  await window.type('#search', 'far-away');
  await window.click('Search all of GitHub');
  await window.click('Follow far-away');
  await window.sees('Followed far-away.');
  assert.ok((await sandbox.truth()).following.includes(stranger));
});

test('settings are validated and apply at once, and the Gist can be deleted', async (t) => {
  const { sandbox, window } = await syncedWindow(t, { ghosts: 2 });
  await window.go('followers');
  await window.find('.row img.loaded');
  await window.sees('GitHub’s count of 252 includes 2 ghosts.');
  await window.go('settings');
  await window.type('#ghost-batch-size', `0${KEYS.enter}`);
  await window.sees('Not saved. Use a whole number from 1 to 100.');
  await window.type('#stale-minutes', `soon${KEYS.enter}`);
  await window.sees('Not saved. Use a whole number from 1 to 525600, or nothing to go by network size.');
  await window.type('#stale-minutes', `600${KEYS.enter}`);
  await window.sees('next in 10 hr', '.freshness');
  await window.click('50');
  await window.click('Show avatars');
  await window.click('Delete your Gist');
  await window.sees('will make it again', 'dialog');
  await window.click('Delete the Gist');
  await window.sees('Your Gist was deleted');
  await window.find('[aria-label="Keep a copy in a secret Gist"][aria-checked="false"]');
  assert.deepEqual(await sandbox.control('gists'), []);
  await window.go('followers');
  assert.deepEqual([(await window.rows()).length, await window.evaluate(() => document.images.length)], [50, 0]);
});

test('the first sync shows both counts, a rate-limit countdown and a cancel, and a failure is no empty list', async (t) => {
  const desktop = await Desktop.start(t);
  // Too large for a first answer, and with neither list complete when the wait begins.
  const sandbox = await desktop.startSandbox({ followers: 2450, following: 440, ghosts: 0, private: 0 });
  await sandbox.control('faults', [{ on: 'Lists', skip: 2, kind: { slowDown: 600 } }]);
  await desktop.cli(['auth', 'login', '--with-token'], TOKEN);
  const window = await desktop.open();
  for (const text of ['200 of 2,450', '200 of 440', 'Carrying on in 9:']) await window.sees(text);
  await assertAccessible(window, 'the first sync');
  await window.click('Cancel the sync');
  await window.sees('one sync away');

  window.kill();
  await sandbox.control('faults', [{ on: 'Lists', kind: { status: 422 }, times: 1000 }]);
  const again = await desktop.open();
  await again.click('[data-place=fans]');
  await again.sees('The first sync didn’t finish');
  await sandbox.control('faults', []);
  await again.click('Try again');
  await again.sees('1–100 of 2,360');
});

test('hostile names stay text and keep the layout whole, down to the smallest size at 200% zoom', async (t) => {
  const names = [
    '<img src=x onerror="window.hit=1"><b>bold</b>',
    '\u202Eمحمد عبد الله שלום',
    '🦀'.repeat(60),
    'W'.repeat(200),
    `Z${'\u0301'.repeat(150)}`,
  ];
  const { window } = await syncedWindow(t, { followers: 5, following: 5, mutual: 0 }, async (sandbox) => {
    const ids = (await sandbox.truth())['not-following-back'];
    await sandbox.control(
      'change',
      names.map((name, index) => ({ describe: [ids[index], name, name] })),
    );
  });
  await window.go('not-following-back');
  for (const name of names) await window.sees(name);
  const heights = await window.evaluate(() => [...document.querySelectorAll('.row')].map((row) => row.offsetHeight));
  assert.deepEqual(
    [new Set(heights).size, await window.evaluate(() => Boolean(window.hit || document.querySelector('main b')))],
    [1, false],
  );

  await window.resize(800, 560);
  for (const value of [1, 2]) {
    await window.evaluate((value) => window.__TAURI__.core.invoke('plugin:webview|set_webview_zoom', { value }), value);
    await until('the zoom', () => window.evaluate((width) => innerWidth === width, 800 / value));
    for (const place of ['overview', 'history', 'settings', 'not-following-back']) {
      // WebDriver's pointer does not allow for the zoom.
      await window.evaluate((place) => document.querySelector(`[data-place="${place}"]`).click(), place);
      await window.find({ overview: '.chart', history: '.placeholder', settings: '.settings' }[place] ?? '.row');
      assert.deepEqual(await overflowing(window), [], `${place} at ${value}x`);
    }
    for (const id of await window.rows()) {
      await window.evaluate((id) => document.querySelector(`[data-id="${id}"]`).click(), id);
      await window.find('.detail h2');
      assert.deepEqual(await overflowing(window), []);
      await window.press(KEYS.escape);
    }
  }
});

test('the page can neither reach the network nor use what it was not given', async (t) => {
  const { sandbox, window } = await syncedWindow(t);
  const outcome = (script, ...args) =>
    window.evaluate(`(...args) => (${script})(...args).then(() => 'allowed', () => 'refused')`, ...args);
  assert.equal(
    await outcome((origin) => fetch(`${origin}/from-the-page`, { mode: 'no-cors' }), sandbox.origin),
    'refused',
  );
  assert.equal(await outcome(() => window.__TAURI__.core.invoke('plugin:autostart|is_enabled')), 'refused');
  assert.equal(await outcome(() => window.__TAURI__.core.invoke('status')), 'allowed');
});

test('a new page returns to the same place, with its search, selection and scroll', async (t) => {
  const { window } = await syncedWindow(t);
  await window.go('followers');
  await window.type('#search', 'e');
  await window.click('Next');
  await window.sees('101–200');
  const ids = await window.rows();
  await window.evaluate((id) => document.querySelector(`[data-id="${id}"]`).scrollIntoView(), ids[60]);
  await window.click(`[data-id="${ids[60]}"] input`);
  const scroll = () => window.evaluate(() => Math.round(document.querySelector('.rows').scrollTop));
  const top = await scroll();
  assert.ok(top > 0);
  await window.sees('1 selected');

  await window.evaluate(() => {
    window.isOld = true;
    setTimeout(() => location.reload());
  });
  await until('the new page', () => window.evaluate(() => !window.isOld));
  await window.seesRows(ids);
  await window.find(`.row.active[aria-selected=true][data-id="${ids[60]}"]`);
  assert.equal(await window.evaluate(() => document.querySelector('#search').value), 'e');
  await until('the same scroll', async () => Math.abs((await scroll()) - top) < 60);
});

test('a newer release gets a quiet line, whose link opens its page', async (t) => {
  const { desktop, window } = await syncedWindow(t, {}, (_, desktop) => {
    fs.mkdirSync(desktop.dataDir, { recursive: true });
    const release = { checkedAt: 0, repository: 'example/follow-sync', tag: 'v9.0.0' };
    fs.writeFileSync(`${desktop.dataDir}/release.json`, JSON.stringify(release));
  });
  await window.click('Version 9.0.0 is out');
  assert.match(await desktop.opened(), /example\/follow-sync\/releases/);
  await window.invoke('set_setting', { key: 'update-check', value: false });
  await until('the line to go', async () => !(await window.text('.sidebar')).includes('9.0.0'));
});

test('a large network that has gone stale offers to keep itself fresh, and then syncs', async (t) => {
  const desktop = await Desktop.start(t);
  await desktop.startSandbox({ followers: 50_001, following: 20, mutual: 12, ghosts: 0, private: 0 });
  await desktop.signInAndSync();
  const yesterday = Date.now() - 24 * 3_600_000;
  await desktop.sql(`UPDATE meta SET value = json_set(value, '$.lastSync', ${yesterday}) WHERE key = 'sync'`);
  const window = await desktop.open();
  await window.sees('A network this large syncs only when you ask');
  await assertAccessible(window, 'the prompt to sync');
  const lastSync = async () => (await window.invoke('status')).network.lastSync;
  assert.equal(await lastSync(), yesterday);

  await window.click('Keep it fresh');
  await until('a sync', async () => (await lastSync()) > yesterday);
  await until('the prompt to go', async () => !(await window.text()).includes('A network this large'));
  assert.equal(JSON.parse((await desktop.cli(['settings', '--json'])).stdout)['stale-minutes'], 720);
});

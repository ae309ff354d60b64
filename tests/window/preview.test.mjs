import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertAccessibleInBothThemes } from './support/axe.mjs';
import { syncedWindow } from './support/desktop.mjs';
import { until } from './support/window.mjs';

const LIST = 'not-following-back';
const SIZE = { followers: 6, following: 8, mutual: 2, organizations: 0 };

/** Opens the preview of unfollowing everyone in the list. */
async function onPreview(t, size) {
  const scene = await syncedWindow(t, size);
  const { window } = scene;
  await window.invoke('set_setting', { key: 'grace-days', value: 0 });
  await window.go(LIST);
  await window.click('.selection .link');
  await window.click('.selection .danger');
  await window.find('.editable');
  const ids = await offered(window);
  return { ...scene, ids, logins: await scene.sandbox.logins(ids) };
}

const offered = (window) =>
  window.evaluate(() => [...document.querySelectorAll('.editable')].map((row) => Number(row.dataset.id)));
const tick = (window, id) => window.click(`.editable[data-id="${id}"] input`);
const listTop = (window) => window.evaluate(() => document.querySelector('dialog ul').getBoundingClientRect().top);

test('a friend is left out of a preview or kept from it, and the batch acts on exactly the rest', async (t) => {
  const { sandbox, window, ids, logins } = await onPreview(t, SIZE);
  await window.sees('Unfollow 6 accounts?');
  await tick(window, ids[0]);
  await tick(window, ids[1]);
  await window.click(`Keep ${logins[2]}`);
  await window.click(`Keep ${logins[3]}`);
  await window.sees('Unfollow 2 accounts?');
  await tick(window, ids[1]);
  await tick(window, ids[3]);
  await window.sees('Unfollow 4 accounts?');
  await window.sees('1 left out · 1 kept', 'dialog');
  assert.deepEqual(await offered(window), ids);
  await assertAccessibleInBothThemes(window, 'an edited preview');
  await window.click('Unfollow 4');
  await window.sees('Unfollowed 4 accounts · 2 skipped', '.work');
  assert.deepEqual(new Set((await sandbox.truth())[LIST]), new Set([ids[0], ids[2]]));
  assert.deepEqual(await window.readList('kept'), [ids[2]]);
});

test('a warning goes with the account that it was about, and moves no row', async (t) => {
  const { sandbox, window, ids } = await onPreview(t, { ...SIZE, following: 3, private: 1 });
  await window.sees('cannot be undone', 'dialog .note');
  const top = await listTop(window);
  await window.click('.editable:has(.tag.problem) input');
  await window.sees('Unfollow 1 account?');
  assert.equal(await window.text('dialog .note'), '');
  assert.equal(await listTop(window), top);

  await window.click('.editable :checked');
  await window.sees('Everyone is left out');
  await window.click('.destructive');
  await window.click('Cancel');
  assert.deepEqual(await window.invoke('batches', { limit: 1 }), []);
  assert.equal((await sandbox.truth())[LIST].length, ids.length);
});

test('the next page of an edited preview misses nobody', async (t) => {
  const { sandbox, window, ids } = await onPreview(t, { ...SIZE, following: 117 });
  await tick(window, ids[0]);
  await tick(window, ids[1]);
  await window.click('Next');
  await window.sees('101–115 of 115', 'dialog');
  assert.deepEqual(new Set([...ids, ...(await offered(window))]), new Set((await sandbox.truth())[LIST]));
  await window.click('Previous');
  await until('the first page', async () => String(await offered(window)) === String(ids));
  await window.find(`.editable.out[data-id="${ids[1]}"]`);
  await window.find('Unfollow 113');
});

test('cancelling the preview of a resume puts back those who were left out of it', async (t) => {
  const { desktop, sandbox, window, ids } = await onPreview(t, SIZE);
  await sandbox.control('faults', [{ on: 'Lookup', kind: 'hang' }]);
  await window.click('Unfollow 6');
  await window.find('Pause');
  window.kill();
  await sandbox.control('faults', []);

  const again = await desktop.open();
  await again.click('Resume…');
  await tick(again, ids[0]);
  await again.sees('Unfollow 5 accounts?');
  await again.click('Cancel');
  await until('the whole batch', async () => (await again.invoke('batches', { limit: 1 }))[0].waiting === 6);
});

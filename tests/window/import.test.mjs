import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertAccessibleInBothThemes } from './support/axe.mjs';
import { syncedWindow } from './support/desktop.mjs';
import { chooseFile } from './support/file-dialog.mjs';
import { until } from './support/window.mjs';

const SIZE = { followers: 12, following: 12, mutual: 6, organizations: 0 };

async function onImport(t) {
  const scene = await syncedWindow(t, SIZE);
  const ids = (await scene.sandbox.truth())['not-following-back'];
  await scene.window.go('kept');
  await scene.window.click('Import…');
  return { ...scene, ids, logins: await scene.sandbox.logins(ids) };
}

const ticked = (window) =>
  window.evaluate(() => [...document.querySelectorAll('.choices :checked')].map((box) => box.name));

async function assertKept(window, ids) {
  await until('the kept rows', async () => (await window.rows()).length === ids.length);
  assert.deepEqual((await window.rows()).sort(), [...ids].sort());
}

test('a log keeps nobody until a list is picked, and then only that list', async (t) => {
  const { window, ids, logins } = await onImport(t);
  const text = `## <b>New</b> followers\n- ${logins[0]}\n- ${logins[1]}\n## Lost followers\n- ${logins[2]}`;
  await window.find('#pasted');
  await window.evaluate((text) => document.querySelector('#pasted').setRangeText(text), text);
  await window.click('Continue');
  await window.sees('Which lists do you want to keep?');
  await window.sees('<b>New</b> followers', '.choices');
  assert.deepEqual(await ticked(window), []);
  await window.click('Keep');
  assert.equal((await window.invoke('status')).network.counts.kept, 0);

  await window.click('[name="Lost followers"]');
  await window.sees('Keep 1 account?');
  await window.click('.choices input');
  await window.sees('Keep 3 accounts?');
  await window.click('[name="Lost followers"]');
  await window.sees('Keep 2 accounts?');
  await assertAccessibleInBothThemes(window, 'picking a list');
  await window.click('Keep 2');
  await assertKept(window, ids.slice(0, 2));
});

test('in a file of settings the keep list is ticked, and another can take its place', async (t) => {
  const { desktop, window, ids, logins } = await onImport(t);
  const path = `${desktop.home}/settings.json`;
  fs.writeFileSync(path, JSON.stringify({ whitelist: [logins[0]], mentors: logins.slice(1, 4) }));
  await window.click('Choose a file…');
  await chooseFile(window, 'Import a keep list', path);
  await window.sees('Keep 1 account?');
  assert.deepEqual(await ticked(window), ['whitelist']);

  await window.click('[name="whitelist"]');
  await window.sees('Which lists do you want to keep?');
  await window.click('[name="mentors"]');
  await window.sees(logins[3], 'dialog ul');
  await window.click('Keep 3');
  await assertKept(window, ids.slice(1, 4));
});

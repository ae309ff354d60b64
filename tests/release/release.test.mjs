// scripts/release, on a folder of made-up packages and with a stand-in for the GitHub CLI.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const read = (name) => fs.readFileSync(path.join(ROOT, name), 'utf8');
const [, VERSION] = read('Cargo.toml').match(/^version = "(.*)"$/m);
const TAG = `v${VERSION}`;
const onUnix = { skip: process.platform === 'win32' };
const filesIn = (command) => command.match(/(?<=dist\/)\S+/g).sort();

/** `isDraft` is what GitHub says of the tag's release: 'true', 'false', or nothing if there is none. */
function workspace(t, isDraft = '') {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'follow-sync release-'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const [dist, log] = [`${folder}/dist`, `${folder}/log`];
  fs.mkdirSync(dist);
  fs.writeFileSync(log, '');
  const gh = `#!/bin/sh\nif [ "$2" = list ]; then echo ${isDraft}; else echo "$*" >>"${log}"; fi\n`;
  fs.writeFileSync(`${folder}/gh`, gh, { mode: 0o755 });
  const env = { ...process.env, CARGO_TARGET_DIR: folder, PATH: `${folder}:${process.env.PATH}` };
  const release = (...args) => spawnSync(`${ROOT}scripts/release`, args, { env, encoding: 'utf8' });
  const names = release('missing').stdout.trim().split('\n');
  const build = (files) => {
    for (const name of files) fs.writeFileSync(`${dist}/${name}`, name);
    release('checksums');
  };
  const changes = () => fs.readFileSync(log, 'utf8').split('\n').filter(Boolean);
  return { dist, names, release, build, changes };
}

test('only the tag of Cargo’s version is accepted', onUnix, (t) => {
  const { release } = workspace(t);
  assert.equal(release('check-tag', TAG).status, 0);
  for (const tag of [VERSION, `${TAG}-rc1`, 'v99.0.0', 'v*', '']) {
    const { status, stderr } = release('check-tag', tag);
    assert.equal(status, 1, tag);
    assert.match(stderr, /the version in Cargo\.toml is/);
  }
});

test('SHA256SUMS has each package by its bare name, and never itself', onUnix, (t) => {
  const { dist, names, release, build } = workspace(t);
  assert.match(release('checksums').stderr, /no packages/);
  build(names);
  assert.equal(release('checksums').status, 0);
  const expected = names.map((name) => `${createHash('sha256').update(name).digest('hex')}  ${name}`);
  assert.deepEqual(fs.readFileSync(`${dist}/SHA256SUMS`, 'utf8').trim().split('\n').sort(), expected.sort());
});

test('a draft gets the files that were built, and names the one that was not', onUnix, (t) => {
  const { names, release, build, changes } = workspace(t);
  const [lost, ...built] = names;
  build(built);
  const { status, stderr } = release('draft', TAG);
  assert.equal(status, 1);
  assert.deepEqual(stderr.trim().split('\n').slice(1), [lost]);
  assert.deepEqual(filesIn(changes()[0]), [...built, 'SHA256SUMS'].sort());
});

test('a new draft is made with its files in one command, since GitHub may not find it at once', onUnix, (t) => {
  const { names, release, build, changes } = workspace(t);
  build(names);
  assert.equal(release('draft', TAG).status, 0);
  const [create, ...later] = changes();
  assert.match(create, /^release create \S+ --draft/);
  assert.deepEqual(later, []);
});

test('a second run fills the draft that is there', onUnix, (t) => {
  const { names, release, build, changes } = workspace(t, 'true');
  build(names);
  assert.equal(release('draft', TAG).status, 0);
  assert.deepEqual(
    changes().map((line) => [line.split(' ')[1], filesIn(line)]),
    [['upload', [...names, 'SHA256SUMS'].sort()]],
  );
});

test('nothing is uploaded to a published release, or with checksums that are out of date', onUnix, (t) => {
  const { dist, names, release, build, changes } = workspace(t, 'false');
  build(names);
  assert.match(release('draft', TAG).stderr, /already published/);
  fs.appendFileSync(`${dist}/${names[0]}`, 'changed');
  assert.match(release('draft', TAG).stderr, /out of date/);
  assert.deepEqual(changes(), []);
});

test('the manual names every file of a release', onUnix, (t) => {
  const manual = read('docs/installing.md');
  const named = workspace(t).names.map((name) => name.replace(VERSION, 'VERSION'));
  assert.deepEqual(
    named.filter((name) => !manual.includes(`\`${name}\``)),
    [],
  );
});

test('the command line is declared before the app, so that macOS signs it first', () => {
  assert.deepEqual(read('Cargo.toml').match(/(?<=\[\[bin\]\]\nname = ")[^"]+/g), ['follow-sync-cli', 'follow-sync']);
});

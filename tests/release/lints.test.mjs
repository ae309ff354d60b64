// The build in scripts/test is also its only run of clippy, by way of variables that clippy does not document.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

const SETUP = fileURLToPath(new URL('../../scripts/setup.sh', import.meta.url));

test('a warning from clippy fails the build', { skip: process.platform === 'win32' }, (t) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'follow-sync-lints-'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  fs.writeFileSync(`${folder}/Cargo.toml`, '[package]\nname = "sample"\nedition = "2024"\n[lib]\npath = "lib.rs"\n');
  fs.writeFileSync(`${folder}/lib.rs`, 'pub fn one() -> u8 { return 1; }\n');
  const build = 'source "$0" && lint_while_compiling && cd "$1" && cargo build --offline --target-dir target';
  const { status, stderr } = spawnSync('bash', ['-c', build, SETUP, folder], { encoding: 'utf8' });
  assert.notEqual(status, 0);
  assert.match(stderr, /needless_return/);
});

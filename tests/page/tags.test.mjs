import './browser.mjs';

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { h, render } from '../../ui/js/dom.js';
import { rowTags } from '../../ui/js/parts/signal-tag.js';
import { emptyRoot } from './browser.mjs';

const SIGNALS = [
  { kind: 'repeats', unfollows: 2 },
  { kind: 'follows-thousands', following: 3000 },
  { kind: 'starred', repositories: 1 },
  { kind: 'noted' },
];

function names(tags) {
  const root = emptyRoot();
  render(root, tags);
  return [...root.children].map((tag) => (tag.querySelector('.short') ?? tag).textContent);
}

test('a row has at most two tags, with a star ahead of warnings and none for a note', () => {
  assert.deepEqual(names(rowTags([], SIGNALS)), ['Starred', 'Repeats']);
  assert.deepEqual(names(rowTags([h('span.tag', {}, 'Kept')], SIGNALS)), ['Kept', 'Starred']);
  assert.deepEqual(names(rowTags([], [{ kind: 'noted' }])), []);
});

test('even the short tag says for how long someone has not pushed', () => {
  const since = Date.now() - 1200 * 86_400_000;
  assert.deepEqual(names(rowTags([], [{ kind: 'inactive', since }])), ['No pushes for 3 years']);
});

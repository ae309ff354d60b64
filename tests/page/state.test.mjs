import './browser.mjs';

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Loaded, oneAtATime } from '../../ui/js/state.js';

test('a slow answer never replaces the answer to a later request', async () => {
  const loaded = new Loaded();
  let answerSlowly;
  const slow = loaded.from(
    new Promise((resolve) => {
      answerSlowly = resolve;
    }),
  );
  await loaded.from(Promise.resolve('later'));
  answerSlowly('earlier');
  assert.deepEqual([await slow, loaded.value], [null, 'later']);
});

test('an answer that comes after its view was left is dropped', async () => {
  const loaded = new Loaded();
  const loading = loaded.from(Promise.resolve('stale'));
  loaded.clear();
  assert.deepEqual([await loading, loaded.value], [null, null]);
});

test('a failure replaces the value, and always has a next step', async () => {
  const loaded = new Loaded();
  await loaded.from(Promise.resolve('rows'));
  await loaded.from(Promise.reject(new TypeError('broken')));
  assert.equal(loaded.value, null);
  assert.deepEqual(loaded.problem, {
    kind: 'data',
    cause: 'Something went wrong (TypeError: broken).',
    next: 'Try again, or restart Follow Sync.',
  });
});

test('calls that come during a run share the next one, which begins only when it has ended', async () => {
  const ends = [];
  const run = oneAtATime(() => new Promise((resolve) => ends.push(resolve)));
  const first = run();
  await Promise.resolve();
  const [second, third] = [run(), run()];
  await Promise.resolve();
  assert.deepEqual([ends.length, second === third], [1, true]);
  ends[0]();
  await first;
  await Promise.resolve();
  assert.equal(ends.length, 2);
});

// What filters and "Select all" say about whom they leave out, on the real page in front of a fake engine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { person, problem } from './fake-engine.mjs';
import { click, find, findAll, go, openAccount, press, settle, text, type, wait } from './page.mjs';
import { upTo } from './random.mjs';

const LIST = 'not-following-back';

/** Three people are in the list, and "Select all" answers with `selection`. */
async function selectAll(selection) {
  const engine = await openAccount(upTo(3).map((id) => person(id, { youFollow: true })));
  engine.commands.select_all = () => ({ ids: upTo(3), spared: [], undated: 0, warnings: [], ...selection });
  await go(LIST);
  await click('Select all 3');
  await settle();
}

async function filterBy(group, label) {
  await click(find('#filter'));
  await click(findAll(`[aria-label="${group}"] button`).find((it) => it.textContent === label));
  await settle();
}

test('“Select all” leaves out recent follows, and says how recent', async () => {
  await selectAll({ ids: [1, 3], spared: [{ reason: 'recent', ids: [2] }] });
  assert.match(text('.spared'), /1 you followed in the last 7 days/);
  assert.equal(text('.selection strong'), '2 selected');
  assert.equal(find('.row[data-id="2"]').getAttribute('aria-selected'), 'false');
});

test('“Select all” says what it could not check, until the selection is cleared', async () => {
  await selectAll({ warnings: ['Your newest stars could not be read.', 'Your Gist could not be read.'] });
  assert.equal(text('.selection strong'), '3 selected');
  assert.deepEqual(
    findAll('.left-out p').map((it) => it.textContent),
    ['Your newest stars could not be read.', 'Your Gist could not be read.'],
  );
  await click('Clear');
  assert.deepEqual(findAll('.left-out'), []);
});

test('a filter says whom it cannot judge, and what would let it', async () => {
  for (const [network, fact, rest, buttons] of [
    [{}, 'following-count', '', []],
    [{ lookOnly: true }, 'following-count', ' Finding out needs sign-in.', ['Sign in']],
    [{ lookOnly: true }, 'stars', '', []],
    [{ awaitsDetails: true }, 'follow-date', ' The first sync has yet to read that.', []],
    [{}, 'activity', '', ['Check them']],
  ]) {
    const engine = await openAccount([person(1, { youFollow: true })], (it) => Object.assign(it.network, network));
    engine.commands.unjudged = ({ query }) => (query.maxFollowers ? [{ fact, count: 2, text: 'Left out 2.' }] : []);
    await go(LIST);
    await filterBy('Audience', 'Under 1,000 followers');
    const note = findAll('.notices .banner').find((it) => it.textContent.startsWith('Left out'));
    assert.equal(note.querySelector('p').textContent, `Left out 2.${rest}`);
    assert.deepEqual(
      [...note.querySelectorAll('button')].map((it) => it.textContent.replace('…', '')),
      buttons,
    );
  }
});

test('a row shows the date of its follow where that bears on a decision or a filter', async () => {
  const dated = (kind) => ({ youFollow: true, listDate: { kind, at: Date.now() } });
  await openAccount([person(1, dated('you-followed')), person(2, { ...dated('followed-you'), followsYou: true })]);
  await go(LIST);
  assert.match(text('.row'), /You followed today/);
  await go('following');
  assert.match(text('.row[data-id="1"]'), /You followed today/);
  await go('mutuals');
  assert.doesNotMatch(text('.row'), /today/);
  await filterBy('Followed', 'In the last week');
  assert.match(text('.row'), /Followed you today/);
});

test('the filter menu names each signal once, and only what can apply to the list', async () => {
  await openAccount([]);
  const offered = async (list) => {
    await go(list);
    await click(find('#filter'));
    const names = findAll('.menu [role=group]').map((it) => it.getAttribute('aria-label'));
    await press('Escape');
    return names;
  };
  const all = await offered(LIST);
  assert.deepEqual([all.length, new Set(all).size], [10, 10]);
  assert.deepEqual(await offered('ghosts'), ['Signals', 'You starred their work', 'You wrote a note', 'Followed']);
  assert.deepEqual(
    await offered('noted'),
    all.filter((name) => name !== 'You wrote a note'),
  );
});

test('each list remembers its own filters and order, and not its search', async () => {
  const engine = await openAccount([person(1, { youFollow: true })]);
  const lastQuery = () => engine.log.findLast(({ name }) => name === 'list_ids').input.query;
  await go(LIST);
  await filterBy('Followed', 'Over 5 years ago');
  await filterBy('You wrote a note', 'Without');
  await click(find('#sort'));
  await click('By name');
  await type('user', find('#search'));
  await wait(1000);
  await settle();
  const chosen = lastQuery();
  assert.deepEqual([chosen.olderThan, chosen.without, chosen.sort, chosen.search], [1826, ['noted'], 'name', 'user']);
  await go('following');
  assert.deepEqual([lastQuery().sort, findAll('.chip')], ['newest', []]);
  await go('settings');
  await go(LIST);
  assert.deepEqual([lastQuery(), findAll('.chip').length], [{ ...chosen, search: '' }, 2]);
});

test('a ghost that only follows you is shown, and is neither counted nor selected', async () => {
  // The followed ones are on the second page, which is never read.
  const ghost = (id) => person(id, { ghost: true, followsYou: true, youFollow: id <= 2 });
  const engine = await openAccount(upTo(9).map(ghost));
  engine.commands.preview = () => {
    throw problem('Not drafted.');
  };
  await go('ghosts');
  assert.equal(text('[data-place=ghosts] .count'), '2');
  assert.match(text('.pager'), /of 9.*leaves out 7 ghosts that only GitHub can remove/);
  assert.equal(find('.row input').hasAttribute('disabled'), true);
  await click('Select all 2');
  await settle();
  await click('Unfollow 2…');
  await settle();
  assert.deepEqual(engine.log.find(({ name }) => name === 'preview').input.targets.ids, [2, 1]);
  await click('Close');
});

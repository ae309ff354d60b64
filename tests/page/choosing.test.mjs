// What filters and "Select all" say about whom they leave out, on the real page in front of a fake engine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { person } from './fake-engine.mjs';
import { click, find, findAll, go, openAccount, settle, text } from './page.mjs';
import { upTo } from './random.mjs';

const LIST = 'not-following-back';

/** Three people are in the list, and "Select all" answers with `selection`. */
async function selectAll(selection, network = {}) {
  const engine = await openAccount(
    upTo(3).map((id) => person(id, { youFollow: true })),
    (engine) => Object.assign(engine.network, network),
  );
  engine.commands.select_all = () => ({ ids: upTo(3), spared: [], undated: 0, stars: null, ...selection });
  await go(LIST);
  await click('Select all 3');
  await settle();
}

async function filterBy(group, label) {
  await click(find('#filter'));
  await click(findAll(`[aria-label=${group}] button`).find((it) => it.textContent === label));
  await settle();
}

test('“Select all” leaves out recent follows, and says how recent', async () => {
  await selectAll({ ids: [1, 3], spared: [{ reason: 'recent', ids: [2] }] });
  assert.match(text('.spared'), /1 you followed in the last 7 days/);
  assert.equal(text('.selection strong'), '2 selected');
  assert.equal(find('.row[data-id="2"]').getAttribute('aria-selected'), 'false');
});

test('stars that could not be read are said to be unchecked, by “Select all” and by the filter', async () => {
  const stars = { state: 'unread', reason: 'GitHub refused.' };
  await selectAll({ stars }, { stars });
  assert.equal(text('.selection strong'), '3 selected');
  assert.match(text('.left-out'), /Couldn’t check whose work you starred\. GitHub refused\./);
  await filterBy('Without', 'You starred their work');
  assert.equal(text('.notices p'), 'Couldn’t check whose work you starred. GitHub refused.');
});

test('“Select all” says when only the newest stars were read', async () => {
  await selectAll({ stars: { state: 'limited', at: 0, limit: 3000 } });
  assert.match(text('.left-out'), /Only your newest 3,000 stars were read/);
});

test('a filter by audience says how many it leaves out for want of a count', async () => {
  const engine = await openAccount([person(1, { youFollow: true })], (engine) => {
    engine.network.lookOnly = true;
  });
  engine.commands.count_of_unknown_audience = ({ query }) => (query.maxFollowers === 999 ? 2 : 0);
  await go(LIST);
  await filterBy('Audience', 'Under 1,000 followers');
  assert.equal(text('.notices p'), 'This leaves out 2 accounts whose follower count is unknown. Counts need sign-in.');
});

test('a row shows the date of its follow where that bears on a decision or a filter', async () => {
  const dated = (kind) => ({ youFollow: true, listDate: { kind, at: Date.now() } });
  await openAccount([person(1, dated('you-followed')), person(2, { ...dated('followed-you'), followsYou: true })]);
  await go(LIST);
  assert.match(text('.row'), /You followed today/);
  await go('mutuals');
  assert.doesNotMatch(text('.row'), /today/);
  await filterBy('Followed', 'In the last week');
  assert.match(text('.row'), /Followed you today/);
});

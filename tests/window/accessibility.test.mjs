import { test } from 'node:test';
import { assertAccessibleInBothThemes } from './support/axe.mjs';
import { Desktop } from './support/desktop.mjs';
import { KEYS } from './support/window.mjs';

test('axe-core finds nothing serious in any view, in either theme', async (t) => {
  const desktop = await Desktop.start(t, { keyring: false });
  const window = await desktop.open();
  const inBothThemes = (what) => assertAccessibleInBothThemes(window, what);
  await window.find('Try the demo');
  await inBothThemes('sign-in');
  for (const open of ['Use a token', 'Sign in with GitHub']) {
    await window.click(open);
    await window.find('Back');
    await inBothThemes(open);
    await window.click('Back');
  }
  await window.click('Try the demo');
  await window.sees('Followers over time');
  await window.invoke('set_setting', { key: 'page-size', value: 50 });
  for (const place of [
    'overview',
    'history',
    'settings',
    'fans',
    'mutuals',
    'followers',
    'following',
    'ghosts',
    'organizations',
    'kept',
    'dismissed',
    'noted',
    'blocked',
    'not-following-back',
  ]) {
    await window.go(place);
    await inBothThemes(place);
  }
  await window.click('#filter');
  await window.click('Without', '[aria-label="Follows thousands of accounts"]');
  await window.find('.chip');
  await window.click('.selection .link');
  await window.click('#filter');
  await inBothThemes('a selection, a chip and a menu');
  await window.press(KEYS.escape);
  await window.click('.selection .danger');
  await window.find('.destructive');
  await inBothThemes('the preview');
  await window.click('.destructive');
  await window.find('Pause');
  await inBothThemes('a running batch');
  await window.click('Cancel unfollowing');
  await window.click('Details');
  await window.find('.batch-items');
  await inBothThemes('a result');
  await window.click('Close');
  await window.go('kept');
  await window.click('Import…');
  await inBothThemes('the import');
  await window.type('#pasted', `no-such-user${KEYS.enter}what?!`);
  await window.click('Continue');
  await window.find('.batch-items');
  await inBothThemes('what an import would do');
  await window.click('Close');
  await window.go('fans');
  await window.click('#more-for-person');
  await inBothThemes('the menu of a person');
  await window.click('Remove follower…');
  await window.find('.destructive');
  await inBothThemes('the preview of a removal');
  await window.click('Cancel');
  await window.go('history');
  await window.click('.event.group');
  await window.click('.members .event');
  await window.find('.timeline');
  await inBothThemes('the details beside History');
  await window.press(KEYS.escape);
  await window.click('Your actions');
  await window.find('.batch');
  await inBothThemes('your actions');
});

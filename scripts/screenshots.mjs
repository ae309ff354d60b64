// Run by scripts/screenshots.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Desktop, ROOT } from '../tests/window/support/desktop.mjs';
import { KEYS, until } from '../tests/window/support/window.mjs';

const desktop = await Desktop.start({ after() {} }, { keyring: false, usualDrawing: true });
try {
  const window = await desktop.open(['--demo']);
  const save = async (name) => {
    await window.hover('.page-header h1');
    await until('the page to settle', () =>
      window.evaluate(() => !document.querySelector('.toast, .work') && !document.getAnimations().length),
    );
    // WebKit paints a scrolled area a little later than the rest, so one picture can show two themes.
    const file = `${ROOT}docs/${name}.png`;
    await until('the picture to settle', async () => {
      await window.screenshot(file);
      const earlier = fs.readFileSync(file);
      await sleep(1000);
      await window.screenshot(file);
      return earlier.equals(fs.readFileSync(file));
    });
  };
  await window.sees('Synced just now');
  await window.setTheme('dark');
  await save('overview');

  await window.setTheme('light');
  await window.go('not-following-back');
  await window.find('.row .caution');
  await window.press(KEYS.down);
  await window.pressInTurn('ku');
  await window.sees('Unfollowed', '.rows');
  await window.click('.row:nth-child(4) input');
  await window.shiftClick('.row:nth-child(5) input');
  await window.click('.row:has(.caution) .second');
  await window.sees('Joined', '.detail');
  await window.sees('No p', '.rows');
  await save('list');
} finally {
  await desktop.stop();
}

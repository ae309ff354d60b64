// Run by scripts/screenshots.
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
    await window.screenshot(`${ROOT}docs/${name}.png`);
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

import assert from 'node:assert/strict';
import axe from 'axe-core';

/** The rules whose result depends on the theme. */
const COLOUR_RULES = ['color-contrast', 'link-in-text-block'];

/** As `assertAccessible`, in the theme that is on show and then in the other. */
export async function assertAccessibleInBothThemes(window, what) {
  const isDark = await window.evaluate(() => document.documentElement.dataset.theme === 'dark');
  const [first, second] = isDark ? ['dark', 'light'] : ['light', 'dark'];
  await window.setTheme(first);
  await assertAccessible(window, `${what}, ${first}`);
  await window.setTheme(second);
  await assertAccessible(window, `${what}, ${second}`, { runOnly: COLOUR_RULES });
}

/** Fails on any serious or critical finding in what the window shows now. */
export async function assertAccessible(window, what, options = {}) {
  if (await window.evaluate(() => !window.axe)) await window.evaluate(`() => { ${axe.source} }`);
  const findings = await window.evaluate(async (options) => {
    // Colours are judged once they have stopped fading in.
    const finite = document.getAnimations().filter((it) => it.effect.getTiming().iterations !== Infinity);
    await Promise.allSettled(finite.map((it) => it.finished));
    const { violations } = await window.axe.run(document, { resultTypes: ['violations'], preload: false, ...options });
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    return serious.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)} ${nodes[0].failureSummary}`);
  }, options);
  assert.deepEqual(findings, [], what);
}

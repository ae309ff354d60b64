import assert from 'node:assert/strict';
import axe from 'axe-core';

/** Fails on any serious or critical finding in what the window shows now. */
export async function assertAccessible(window, what) {
  await window.evaluate(`() => { if (!window.axe) { ${axe.source} } }`);
  const findings = await window.evaluate(async () => {
    // Colours are judged once they have stopped fading in.
    const finite = document.getAnimations().filter((it) => it.effect.getTiming().iterations !== Infinity);
    await Promise.allSettled(finite.map((it) => it.finished));
    const { violations } = await window.axe.run(document, { resultTypes: ['violations'], preload: false });
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    return serious.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)} ${nodes[0].failureSummary}`);
  });
  assert.deepEqual(findings, [], what);
}

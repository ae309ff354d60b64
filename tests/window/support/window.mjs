// The real window, driven over the WebDriver protocol as a person would use it.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

export const KEYS = {
  tab: '\uE004',
  enter: '\uE007',
  shift: '\uE008',
  control: '\uE009',
  escape: '\uE00C',
  end: '\uE010',
  home: '\uE011',
  right: '\uE014',
  down: '\uE015',
};

const PATIENCE = Number(process.env.WINDOW_PATIENCE_MS ?? 60_000);

/** Polls until `check` gives something truthy, and returns that. The limit only ends a hung test. */
export async function until(what, check, limit = PATIENCE) {
  let failure;
  // Each poll takes time from the app, so a long wait polls less often.
  const start = Date.now();
  const pause = () => sleep(Math.min(30 + (Date.now() - start) / 3, 250));
  for (; Date.now() < start + limit; await pause()) {
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      failure = error;
    }
  }
  throw new Error(`Gave up waiting for ${what}`, { cause: failure });
}

/** Not `fetch`, which takes several times as long for each of the thousands of requests. */
async function send(url, body) {
  const request = http.request(url, { method: body ? 'POST' : 'GET', signal: AbortSignal.timeout(60_000) });
  const [reply] = await once(request.end(body && JSON.stringify(body)), 'response');
  const { value } = await json(reply);
  if (reply.statusCode !== 200) throw new Error(`${value.error}: ${value.message}`);
  return value;
}

/** Runs in the page. */
function search(target, within) {
  const scope = document.querySelector('dialog[open]') ?? document.querySelector(within);
  if (/^[.#[]/.test(target)) return scope.querySelector(target);
  const labels = (button) => [
    button.getAttribute('aria-label'),
    button.textContent.trim(),
    button.querySelector('.title')?.textContent,
  ];
  return (
    [...scope.querySelectorAll('button')].find((button) => button.offsetParent && labels(button).includes(target)) ??
    null
  );
}

/** Runs in the page. A row that has just been scrolled to is laid out only by the next frame. */
function ifInReach(element) {
  const box = element?.getClientRects()[0];
  if (!box) return null;
  const isMoving = ({ effect }) => effect.target?.contains(element) && effect.getKeyframes().some(hasMovement);
  const hasMovement = (frame) => ['transform', 'translate', 'scale'].some((property) => property in frame);
  if (document.getAnimations().some(isMoving)) return null;
  if (element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2))) return element;
  element.scrollIntoView({ block: 'center' });
  return null;
}

export class Window {
  static async open(origin, driver, binary, args) {
    await until('WebDriver', () => send(`${origin}/status`));
    const capabilities = { alwaysMatch: { 'webkitgtk:browserOptions': { binary, args } } };
    const startedAt = Date.now();
    const { sessionId } = await send(`${origin}/session`, { capabilities });
    return Object.assign(new Window(), { base: `${origin}/session/${sessionId}`, driver, startedAt });
  }

  /** Ends the process without warning, as a crash would. */
  kill() {
    process.kill(-this.driver.pid, 'SIGKILL');
  }

  /** Runs a function in the page, and awaits what it returns. */
  evaluate(script, ...args) {
    return send(`${this.base}/execute/sync`, { script: `return (${script})(...arguments)`, args });
  }

  text(selector = 'body') {
    // biome-ignore lint/performance/useDomNodeTextContent: what is rendered is the point.
    return this.evaluate((selector) => document.querySelector(selector)?.innerText ?? '', selector);
  }

  async sees(text, selector = 'body') {
    await this.#explained(until(`"${text}"`, async () => (await this.text(selector)).includes(text)));
  }

  /** `target` is a button's label, or a selector if it starts with `.`, `#` or `[`. */
  find(target, within = 'body') {
    return this.#explained(until(target, () => this.evaluate(search, target, within)));
  }

  /** Waits until the pointer can reach `target`, and then clicks once. A click that fails is a failed test. */
  async click(target, within) {
    const [id] = Object.values(await this.reach(target, within));
    await this.#explained(send(`${this.base}/element/${id}/click`, {}));
  }

  /** As `find`, but it scrolls to the element, and waits until that is drawn, still and uncovered. */
  reach(target, within = 'body') {
    const script = `(target, within) => (${ifInReach})((${search})(target, within))`;
    return this.#explained(until(`${target} to be in reach`, () => this.evaluate(script, target, within)));
  }

  async shiftClick(target) {
    await this.#act({ type: 'key', id: 'keys', actions: [{ type: 'keyDown', value: KEYS.shift }] });
    await this.#point(target, [
      { type: 'pointerDown', button: 0 },
      { type: 'pointerUp', button: 0 },
    ]);
    await this.#act({ type: 'key', id: 'keys', actions: [{ type: 'keyUp', value: KEYS.shift }] });
  }

  hover(target) {
    return this.#point(target, []);
  }

  async type(target, text) {
    await this.click(target);
    await this.evaluate(() => document.activeElement.select());
    await this.pressInTurn(text);
  }

  async pressInTurn(text) {
    const actions = [...text].flatMap((value) => [
      { type: 'keyDown', value },
      { type: 'keyUp', value },
    ]);
    await this.#act({ type: 'key', id: 'keys', actions });
  }

  /** Presses the keys together. */
  press(...keys) {
    const down = keys.map((value) => ({ type: 'keyDown', value }));
    return this.#act({
      type: 'key',
      id: 'keys',
      actions: [...down, ...keys.reverse().map((value) => ({ type: 'keyUp', value }))],
    });
  }

  /** Holds a key down until `during` is over. The display repeats it, which WebDriver's own keys never do. */
  async hold(key, during) {
    execFileSync('xdotool', ['keydown', key]);
    await during().finally(() => execFileSync('xdotool', ['keyup', key]));
  }

  /** Waits until the list shows exactly these accounts, in this order. */
  async seesRows(ids) {
    await this.#explained(until(`the rows ${ids}`, async () => String(await this.rows()) === String(ids)));
  }

  async seesFocusOn(id) {
    const focused = () => this.evaluate(() => Number(document.activeElement.dataset.id));
    await this.#explained(until(`the focus on ${id}`, async () => (await focused()) === id));
  }

  async seesCount(list, count) {
    await this.#explained(
      until(
        `${count} in ${list}`,
        async () => (await this.text(`[data-place="${list}"] .count`)) === count.toLocaleString('en'),
      ),
    );
  }

  invoke(command, input) {
    return this.evaluate((command, input) => window.__TAURI__.core.invoke(command, input), command, input ?? {});
  }

  async go(place) {
    await this.click(`[data-place="${place}"]`);
    await this.find(['overview', 'history', 'settings'].includes(place) ? '.page' : `[data-list="${place}"]`);
  }

  /** The account ids of the rows on show, in order, without the dimmed ones. It waits until they have been read. */
  rows() {
    const read = () =>
      !document.querySelector('.row.unread') &&
      [...document.querySelectorAll('.row:not(.gone)')].map((row) => Number(row.dataset.id));
    return until('the rows to be read', () => this.evaluate(read));
  }

  /** The sorted ids of a whole list, read page by page. */
  async readList(list) {
    await this.go(list);
    const ids = await this.rows();
    while (
      await this.evaluate(() => document.querySelector('.pager button:last-child:not([aria-disabled])') !== null)
    ) {
      await this.click('Next');
      await until('the next page', async () => !ids.includes((await this.rows())[0]));
      ids.push(...(await this.rows()));
    }
    return ids.sort((a, b) => a - b);
  }

  async count(list) {
    return Number((await this.text(`[data-place="${list}"] .count`)).replace(/\D/g, ''));
  }

  async setTheme(theme) {
    await this.invoke('set_setting', { key: 'theme', value: theme });
    await until('the theme', async () => (await this.evaluate(() => document.documentElement.dataset.theme)) === theme);
  }

  async resize(width, height) {
    execFileSync('wmctrl', ['-r', 'Follow Sync', '-e', `0,-1,-1,${width},${height}`]);
    await until('the new size', () =>
      this.evaluate((width) => Math.round(innerWidth * devicePixelRatio) === width, width),
    );
  }

  async screenshot(file) {
    fs.writeFileSync(file, Buffer.from(await send(`${this.base}/screenshot`), 'base64'));
  }

  async #explained(waiting) {
    try {
      return await waiting;
    } catch (error) {
      const shown = (await this.text()).replace(/\s*\n\s*/g, ' | ').slice(0, 2500);
      throw new Error(`${error.message}. The window says:\n${shown}`, {
        cause: error.cause,
      });
    }
  }

  async #point(target, then) {
    const move = { type: 'pointerMove', origin: await this.reach(target), x: 0, y: 0 };
    await this.#act({ type: 'pointer', id: 'mouse', actions: [move, ...then] });
  }

  #act(source) {
    return send(`${this.base}/actions`, { actions: [source] });
  }
}

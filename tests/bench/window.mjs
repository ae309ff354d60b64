// Start-up, memory, responsiveness during a sync and idle CPU of the real window; with `tray`, what
// closing it saves and reopening it costs. `scripts/bench` runs it.
import { setTimeout as sleep } from 'node:timers/promises';
import { closeWindow, followReopened, processes, readIfRunning, shown } from '../window/support/app.mjs';
import { startTray } from '../window/support/bus.mjs';
import { Desktop, nativeWindows } from '../window/support/desktop.mjs';
import { until } from '../window/support/window.mjs';

const STARTS = 9;
const IDLE_SECONDS = 60;
const SETTLE_SECONDS = 10;
const SIZES = {
  empty: { followers: 0, following: 0, ghosts: 0, private: 0, organizations: 0 },
  '3,000': { followers: 2000, following: 1000, mutual: 700 },
  '150,000': { followers: 145_000, following: 5000, mutual: 3000 },
};

const scenes = [];

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

/** `field` is one of /proc/PID/smaps_rollup, summed over the app and its web view's processes. */
function megabytes(group, field = 'Pss') {
  const pattern = new RegExp(`^${field}:\\s+(\\d+)`, 'm');
  const share = ({ pid }) => Number(readIfRunning(`/proc/${pid}/smaps_rollup`).match(pattern)?.[1] ?? 0);
  return Math.round((processes(group).reduce((sum, each) => sum + share(each), 0) * 1024) / 1e6);
}

/** Runs in the page: waits for the overview, opens Followers, and gives the time once that is painted. */
async function showRows() {
  const appears = async (selector) => {
    while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 2));
    return document.querySelector(selector);
  };
  await appears('.overview .cards');
  (await appears('[data-place=followers]')).click();
  await appears('[data-list=followers]');
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return Date.now();
}

/** Runs in the page: types and deletes a search a letter at a time, and gives how long each took to be painted. */
async function typeSearches() {
  const [field, announcer] = ['#search', '#announcer'].map((it) => document.querySelector(it));
  const times = [];
  for (const word of ['anna', 'rust', 'e k', 'mika', 'zqx']) {
    const steps = [...word].map((_, index) => word.slice(0, index + 1));
    for (const text of [...steps, ...steps.toReversed().slice(1), '']) {
      announcer.textContent = '';
      const began = performance.now();
      field.value = text;
      field.dispatchEvent(new Event('input'));
      while (!announcer.textContent) await new Promise((resolve) => setTimeout(resolve, 1));
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      times.push(performance.now() - began);
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  }
  return times;
}

/** Runs in the page: asks for a page of rows again and again, and watches for pauses in its own timer. */
function watchDuringSync() {
  const { invoke } = window.__TAURI__.core;
  const watch = { pauses: [], pages: [], done: false };
  const ids = [...document.querySelectorAll('.row')].map((row) => Number(row.dataset.id));
  window.watch = watch;
  let last = performance.now();
  setInterval(() => {
    watch.pauses.push(performance.now() - last);
    last = performance.now();
  }, 10);
  window.__TAURI__.event.listen('engine', ({ payload }) => {
    watch.done ||= payload.type === 'synced';
  });
  invoke('sync', { mode: 'full' });
  setInterval(async () => {
    const began = performance.now();
    await invoke('rows', { list: 'followers', ids });
    watch.pages.push(performance.now() - began);
  }, 200);
}

async function close(kill) {
  kill();
  await until('the window to close', async () => !(await nativeWindows()).length);
}

async function prepare(name) {
  const desktop = await Desktop.start({ after() {} }, { usualDrawing: true });
  scenes.push({ name, desktop, starts: [] });
  await (await desktop.startSandbox(SIZES[name])).control('quirks', { budget: 1e9 });
  await desktop.signInAndSync();
  return desktop;
}

async function browse(window) {
  await window.evaluate(showRows);
  for (const place of ['fans', 'mutuals', 'history', 'overview', 'followers']) await window.go(place);
  await window.type('#search', 'an');
  await sleep(3000);
}

async function measureWindow() {
  for (const name of Object.keys(SIZES)) await prepare(name);
  // In turns, so that whatever else the machine is doing falls on every size alike.
  for (let round = 0; round < STARTS; round++) {
    for (const { desktop, starts } of scenes) {
      const window = await desktop.open();
      starts.push((await window.evaluate(showRows)) - window.startedAt);
      await close(() => window.kill());
    }
  }
  const results = {};
  for (const { name, desktop, starts } of scenes) {
    const window = await desktop.open();
    await browse(window);
    const memory = megabytes(window.driver.pid);
    const letters = await window.evaluate(typeSearches);
    await window.evaluate(watchDuringSync);
    const { pauses, pages } = await until(
      'the sync',
      () => sleep(1000).then(() => window.evaluate(() => window.watch.done && window.watch)),
      600_000,
    );
    await close(() => window.kill());
    const start = percentile(starts, 0.5);
    results[name] = {
      'start, ms': start,
      'to empty': Number((start / percentile(scenes[0].starts, 0.5)).toFixed(2)),
      'memory, MB': memory,
      'a letter, median ms': Math.round(percentile(letters, 0.5)),
      'a letter, p95 ms': Math.round(percentile(letters, 0.95)),
      'in a sync: longest pause, ms': Math.round(Math.max(...pauses)),
      'page, p95 ms': Math.round(percentile(pages, 0.95)),
    };
  }
  console.table(results);
}

async function measureIdle() {
  const { desktop } = scenes.at(-1);
  await startTray({ after() {} }, desktop);
  for (const [where, args] of Object.entries({ 'in the tray': ['--hidden'], 'with the window open': [] })) {
    const app = desktop.launch(...args);
    const ticks = () => processes(app.pid).reduce((sum, each) => sum + each.ticks, 0);
    await sleep(30_000);
    const before = ticks();
    await sleep(IDLE_SECONDS * 1000);
    // A tick is a hundredth of a second.
    console.log(`Idle at 150,000, ${where}: ${((ticks() - before) / IDLE_SECONDS).toFixed(2)}% of one core`);
    await close(() => process.kill(-app.pid, 'SIGKILL'));
    await sleep(1000);
  }
}

/** Anonymous memory in each state, with the app started as a user would start it. */
async function measureTrayMemory(desktop, tray) {
  const app = desktop.launch('--hidden');
  const settled = () => sleep(SETTLE_SECONDS * 1000).then(() => megabytes(app.pid, 'Pss_Anon'));
  const memory = { 'started in the tray': await settled() };
  for (let round = 1; round <= 5; round++) {
    await tray.click('Open Follow Sync');
    await shown();
    if (round === 1) memory.open = await settled();
    else await sleep(3000);
    await closeWindow();
    if (round === 1) memory.closed = await settled();
  }
  memory['closed a fifth time'] = await settled();
  await close(() => process.kill(-app.pid, 'SIGKILL'));
  const row = (size) => ({ 'anonymous MB': size, 'to open': Number((size / memory.open).toFixed(2)) });
  console.table(Object.fromEntries(Object.entries(memory).map(([state, size]) => [state, row(size)])));
}

async function measureReopening(desktop, tray) {
  const cold = [];
  const reopened = [];
  for (let round = 0; round < STARTS; round++) {
    const window = await desktop.open();
    cold.push((await window.evaluate(showRows)) - window.startedAt);
    await window.go('overview');
    await closeWindow();
    await sleep(3000);
    const clickedAt = Date.now();
    await tray.click('Open Follow Sync');
    await followReopened(window);
    reopened.push((await window.evaluate(showRows)) - clickedAt);
    await close(() => window.kill());
  }
  console.log(
    `To rows on screen: ${percentile(cold, 0.5)} ms from a cold start, ${percentile(reopened, 0.5)} ms from the tray`,
  );
}

async function measureTray() {
  const desktop = await prepare('3,000');
  const tray = await startTray({ after() {} }, desktop);
  await measureTrayMemory(desktop, tray);
  await measureReopening(desktop, tray);
}

try {
  if (process.argv[2] === 'tray') {
    await measureTray();
  } else {
    await measureWindow();
    await measureIdle();
  }
} finally {
  for (const { desktop } of scenes) await desktop.stop();
}

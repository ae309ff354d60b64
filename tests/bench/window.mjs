// Start-up, memory, responsiveness during a sync and idle CPU of the real window. `scripts/bench` runs it.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { startTray } from '../window/support/bus.mjs';
import { Desktop, nativeWindows } from '../window/support/desktop.mjs';
import { until } from '../window/support/window.mjs';

const STARTS = 9;
const IDLE_SECONDS = 60;
const SIZES = {
  empty: { followers: 0, following: 0, ghosts: 0, private: 0, organizations: 0 },
  '3,000': { followers: 2000, following: 1000, mutual: 700 },
  '150,000': { followers: 145_000, following: 5000, mutual: 3000 },
};

const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

/** The fields after the name in /proc/PID/stat, for the app and its web view's processes. */
function processes(group) {
  return fs.readdirSync('/proc').flatMap((pid) => {
    const stat =
      /^\d+$/.test(pid) && fs.existsSync(`/proc/${pid}/stat`) ? fs.readFileSync(`/proc/${pid}/stat`, 'utf8') : '';
    const fields = stat.split(') ')[1]?.split(' ') ?? [];
    return Number(fields[2]) === group && !stat.includes('WebKitWebDriver')
      ? [{ pid, ticks: Number(fields[11]) + Number(fields[12]) }]
      : [];
  });
}

function megabytes(group) {
  const share = ({ pid }) => Number(fs.readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8').match(/^Pss:\s+(\d+)/m)[1]);
  return Math.round((processes(group).reduce((sum, each) => sum + share(each), 0) * 1024) / 1e6);
}

/** Runs in the page: waits for the overview, opens Followers, and gives the time once that is painted. */
async function showRows() {
  const appears = async (selector) => {
    while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 2));
    return document.querySelector(selector);
  };
  await appears('.chart');
  (await appears('[data-place=followers]')).click();
  await appears('[data-list=followers]');
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return Date.now();
}

/** Runs in the page: asks for a page of rows again and again, and watches for pauses in its own timer. */
function watchDuringSync() {
  const { invoke } = window.__TAURI__.core;
  const watch = { pauses: [], pages: [], done: false };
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
    await invoke('page', {
      query: { list: 'followers', search: '', signal: null, sort: 'name' },
      offset: 1000,
      limit: 100,
    });
    watch.pages.push(performance.now() - began);
  }, 200);
}

async function close(kill) {
  kill();
  await until('the window to close', async () => !(await nativeWindows()).length);
}

const scenes = [];
for (const [name, size] of Object.entries(SIZES)) {
  const desktop = await Desktop.start({ after() {} });
  await (await desktop.startSandbox(size)).control('quirks', { budget: 1e9 });
  await desktop.signInAndSync();
  scenes.push({ name, desktop, starts: [] });
}
try {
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
    await window.evaluate(showRows);
    for (const place of ['fans', 'mutuals', 'history', 'overview', 'followers']) await window.go(place);
    await window.type('#search', 'an');
    await sleep(3000);
    const memory = megabytes(window.driver.pid);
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
      'in a sync: longest pause, ms': Math.round(Math.max(...pauses)),
      'page, p95 ms': Math.round(percentile(pages, 0.95)),
    };
  }
  console.table(results);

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
} finally {
  for (const { desktop } of scenes) await desktop.stop();
}

// Starts the page: listens to the engine, keeps the status fresh, and draws whichever screen applies.

import { failures, reportClick } from './acting.js';
import { find, h, render } from './dom.js';
import { banners, onSyncReport, resetBanners } from './frame/banners.js';
import { clearPane, detailPane, loadPerson } from './frame/detail.js';
import { onShortcut } from './frame/shortcuts.js';
import { sidebar } from './frame/sidebar.js';
import { isCountingDown, onBatchChange, onSyncProgress, resetWork, workBar } from './frame/work-bar.js';
import { asProblem, call, listen } from './ipc.js';
import { closeDialog, drawDialog } from './parts/dialog.js';
import { announce, clearToasts, toasts } from './parts/toasts.js';
import { app, hooks, network, redraw, set } from './state.js';
import { cannotOpen } from './views/cannot-open.js';
import { firstSync } from './views/first-sync.js';
import * as history from './views/history.js';
import * as list from './views/list.js';
import * as overview from './views/overview.js';
import * as settings from './views/settings.js';
import { signIn } from './views/sign-in.js';

/** @import { AppStatus, EngineEvent } from '../ipc' */
/** @import { Child } from './dom.js' */
/** @typedef {{ enter(): void, load(): Promise<unknown>, view(): Child }} View */

const root = /** @type {HTMLElement} */ (find('#app'));
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

let countdown = 0;

/** @returns {View} */
function currentView() {
  /** @type {Record<string, View>} */
  const pages = { overview, history, settings };
  if (app.place !== 'settings' && network().lastSync === null) return firstSync;
  return pages[app.place] ?? list;
}

function screen() {
  if (app.fatal || app.status.problem || (app.status.tokenFromEnvironment && !app.status.network)) return cannotOpen();
  if (!app.status.network || app.signingIn) return signIn();
  const view = currentView();
  return h(
    'div.frame',
    { key: 'frame', class: app.sidebarOpen && 'sidebar-open' },
    sidebar(),
    h(
      'div.content',
      {},
      h('div.panes', {}, h('main', {}, banners(), view.view()), detailPane(view === list)),
      h('div', { id: 'work' }, workBar()),
    ),
  );
}

hooks.draw = () => {
  if (!app.status.settings && !app.fatal) return;
  applyTheme();
  render(root, screen(), toasts());
  drawDialog();
  keepCountingDown();
};

hooks.go = (place) => {
  set(app, { place, sidebarOpen: false });
  clearPane();
  currentView().enter();
  currentView().load();
};

/** @param {AppStatus} status */
const accountKey = (status) => `${status.network && status.accounts?.[0]?.key}`;

let latestRefresh = 0;

hooks.refresh = async () => {
  const requestNumber = ++latestRefresh;
  const before = app.status;
  try {
    const status = await call('status');
    if (requestNumber !== latestRefresh) return;
    set(app, { status, fatal: null });
  } catch (thrown) {
    return set(app, { fatal: asProblem(thrown) });
  }
  if (accountKey(app.status) !== accountKey(before)) return changeAccount();
  if (!app.status.network) return;
  if (before.network?.lastSync === null && network().lastSync !== null) currentView().enter();
  await Promise.all([currentView().load(), loadPerson()]);
};

/** Nothing of one account stays on show for another. */
function changeAccount() {
  resetBanners();
  resetWork();
  clearToasts();
  closeDialog();
  clearPane();
  failures.clear();
  if (app.status.network) hooks.go('overview');
}

/**
 * Progress comes many times a second, and changes little but the bar.
 */
function drawProgress() {
  const bar = find('#work');
  if (bar && app.status.network?.lastSync !== null) render(bar, workBar());
  else redraw();
  keepCountingDown();
}

function keepCountingDown() {
  clearTimeout(countdown);
  if (app.status.network && isCountingDown()) countdown = setTimeout(drawProgress, 1000);
}

/** @param {EngineEvent} event */
function onEvent(event) {
  if (event.type === 'changed') return refreshIfVisible();
  if (!app.status.network) return;
  switch (event.type) {
    case 'sync-progress': {
      const wasSyncing = Boolean(network().sync);
      onSyncProgress(event.progress);
      if (wasSyncing) return drawProgress();
      break;
    }
    case 'synced':
      onSyncReport(event.report);
      break;
    case 'sync-failed':
      announce(`The sync stopped. ${event.problem.cause}`);
      break;
    case 'batch':
      if (!event.batch.bulk && event.batch.state === 'finished') reportClick(event.batch);
      onBatchChange(event.batch);
      break;
  }
  redraw();
}

/** A hidden window catches up when it is shown again. */
function refreshIfVisible() {
  if (!document.hidden) hooks.refresh();
}

function applyTheme() {
  const chosen = app.status.settings?.theme ?? 'system';
  const system = systemIsDark.matches ? 'dark' : 'light';
  document.documentElement.dataset.theme = chosen === 'system' ? system : chosen;
}

// For "Synced 4 min. ago".
setInterval(() => {
  if (!document.hidden) redraw();
}, 30_000);

systemIsDark.addEventListener('change', redraw);
document.addEventListener('keydown', onShortcut);
document.addEventListener('visibilitychange', refreshIfVisible);
// The web view's own menu offers to reload and to go back, which mean nothing here.
document.addEventListener('contextmenu', (event) => {
  const isText = event.target instanceof Element && event.target.matches('input, textarea');
  if (!isText && getSelection()?.isCollapsed) event.preventDefault();
});

// Subscribing comes first: an event sent before it would be lost.
await listen(onEvent);
await hooks.refresh();

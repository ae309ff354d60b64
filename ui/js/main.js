// Starts the page: listens to the engine, keeps the status fresh, and draws whichever screen applies.

import { AccountState } from './account.js';
import { reportClick } from './acting.js';
import { askWhetherBlocksExist } from './blocking.js';
import { find, h, render } from './dom.js';
import { banners, demoBanner, onSyncReport } from './frame/banners.js';
import { clearPane, dockedPane, openedPerson, openPerson, overlaidPane, reloadPane } from './frame/detail.js';
import { onShortcut } from './frame/shortcuts.js';
import { sidebar } from './frame/sidebar.js';
import { announceBatch, isCountingDown, onSyncProgress, workBar } from './frame/work-bar.js';
import { asProblem, call, listen } from './ipc.js';
import { drawDialog } from './parts/dialog.js';
import { announce, toasts } from './parts/toasts.js';
import { restoreScroll, saveView, startSavingView } from './reopening.js';
import { signIn } from './sign-in/steps.js';
import { account, app, awaitsFirstSync, hooks, network, oneAtATime, redraw, set } from './state.js';
import { cannotOpen } from './views/cannot-open.js';
import { firstSync } from './views/first-sync.js';
import * as history from './views/history.js';
import * as list from './views/list.js';
import { keepingKeyboardInRows } from './views/list-focus.js';
import * as overview from './views/overview.js';
import * as settings from './views/settings.js';

/** @import { AppStatus, EngineEvent } from '../ipc' */
/** @import { SavedView } from './reopening.js' */
/** @import { View } from './state.js' */

const root = /** @type {HTMLElement} */ (find('#app'));
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

let countdown = 0;
/** @type {SavedView | null} */
let viewToReopen = null;

app.account = new AccountState('');

/** @returns {View} */
function currentView() {
  /** @type {Record<string, View>} */
  const pages = { overview, history, settings };
  if (awaitsFirstSync()) return firstSync;
  return pages[account().place] ?? list;
}

/**
 * Whatever comes and goes by itself stands between the page and its foot. There it takes its room from
 * the bottom of the rows, and so moves neither them nor any button above or below.
 */
function screen() {
  if (app.fatal || app.status.problem || (app.status.tokenFromEnvironment && !app.status.network))
    return [cannotOpen(), toasts()];
  if (!app.status.network || app.signingIn) return [signIn(), toasts()];
  const view = currentView();
  return h(
    'div.frame',
    { key: 'frame', class: app.sidebarOpen && 'sidebar-open' },
    sidebar(),
    h(
      'main',
      {},
      demoBanner(),
      h('div.stage', {}, view.view(), overlaidPane(view === list && list.paneActions), toasts()),
      h('div.notices', {}, banners(), view.notes?.(), h('div', { id: 'work' }, workBar())),
      view.foot?.(),
    ),
    dockedPane(view === list && list.paneHint()),
  );
}

hooks.draw = () => {
  if (!app.status.settings && !app.fatal) return;
  applyTheme();
  keepingKeyboardInRows(() => render(root, screen()));
  drawDialog();
  saveView();
  keepCountingDown();
};

hooks.go = async (place, details) => {
  account().view?.leave?.();
  set(app, { sidebarOpen: false });
  account().place = place;
  const view = currentView();
  account().view = view;
  clearPane();
  view.enter(details);
  await view.load();
};

hooks.refresh = oneAtATime(async () => {
  try {
    await showStatus(await call('status'));
  } catch (thrown) {
    set(app, { fatal: asProblem(thrown) });
  }
});

/** @param {AppStatus} status */
async function showStatus(status) {
  const key = status.network ? status.accounts[0].key : '';
  set(app, { status, fatal: null });
  if (key !== account().key) app.account = new AccountState(key);
  if (!status.network) return;
  askWhetherBlocksExist();
  if (!document.hidden) overview.noteLook();
  const { view, place } = account();
  if (!view) return enterAccount();
  // The view differs once the lists that it was waiting for have come.
  if (view !== currentView()) return hooks.go(place);
  await Promise.all([view.load(), reloadPane()]);
}

async function enterAccount() {
  const saved = viewToReopen?.account === account().key ? viewToReopen : null;
  viewToReopen = null;
  await hooks.go(saved?.place ?? 'overview', saved?.details ?? undefined);
  if (saved) restoreScroll(saved.scroll);
  if (saved?.person) openPerson(saved.person);
}

function describeView() {
  const { key, place, view } = account();
  return view && { account: key, place, details: view.save?.(), person: openedPerson() };
}

/**
 * Progress comes many times a second, and changes little but the bar.
 */
function drawProgress() {
  const bar = find('#work');
  if (bar && !awaitsFirstSync()) render(bar, workBar());
  else redraw();
  keepCountingDown();
}

function keepCountingDown() {
  clearTimeout(countdown);
  if (app.status.network && isCountingDown()) countdown = setTimeout(drawProgress, 1000);
}

/** @param {EngineEvent} event */
function onEvent(event) {
  // A hidden window catches up when it is shown again.
  if ((event.type === 'changed' || event.type === 'batch') && !document.hidden) hooks.refresh();
  if (!app.status.network) return;
  switch (event.type) {
    case 'changed':
    case 'waiting-for-process':
      return;
    case 'sync-progress': {
      const wasSyncing = Boolean(network().sync);
      onSyncProgress(event.progress);
      return wasSyncing ? drawProgress() : redraw();
    }
    case 'synced':
      return onSyncReport(event.report);
    case 'sync-failed':
      return announce(`The sync stopped. ${event.problem.cause}`);
    case 'batch':
      if (event.batch.bulk) announceBatch(event.batch);
      else if (event.batch.state === 'finished') reportClick(event.batch);
  }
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
document.addEventListener('visibilitychange', () => {
  if (document.hidden) account().view?.leave?.();
  else hooks.refresh();
});
// The web view's own menu offers to reload and to go back, which mean nothing here.
document.addEventListener('contextmenu', (event) => {
  const isText = event.target instanceof Element && event.target.matches('input, textarea');
  if (!isText && getSelection()?.isCollapsed) event.preventDefault();
});

// Subscribing comes first: an event sent before it would be lost. None is handled before the first status.
/** @type {Promise<void>} */
const firstStatus = listen((event) => firstStatus.then(() => onEvent(event))).then(async () => {
  const { view, missed } = await call('page_ready');
  viewToReopen = /** @type {SavedView | null} */ (view);
  await hooks.refresh();
  for (const event of missed) onEvent(event);
  startSavingView(describeView);
});

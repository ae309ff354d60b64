// The detail pane: whom it shows, when it is out, and fetching their profile.

import { find, focusSoon, h } from '../dom.js';
import { asProblem, call } from '../ipc.js';
import { iconButton } from '../parts/controls.js';
import { personActions } from '../parts/person-actions.js';
import { account, app, Loaded, network, redraw, set } from '../state.js';
import { details } from './detail-content.js';

/** @import { Person, Row } from '../../ipc' */
/** @import { Subject } from '../dialogs/note.js' */

/** @import { Child } from '../dom.js' */
/** @typedef {(row: Row) => Child} Actions */

/** Arrowing down a list should not fetch every profile on the way. */
const FETCH_DELAY = 350;
/** The width from which the pane has a column of its own beside a list. */
const wide = matchMedia('(min-width: 1080px)');

export const newPane = () => ({
  id: 0,
  isOpen: false,
  /** What was known of them when the pane came to them. It shows until the rest has been read. */
  atHand: /** @type {Row | Subject | null} */ (null),
  person: /** @type {Loaded<Person>} */ (new Loaded()),
  /** Whether GitHub has been asked for this account's profile since the pane came to it. */
  hasFetched: false,
  /** Why that failed, and after which sync. */
  failure: /** @type {{ cause: string, lastSync: number | null } | null} */ (null),
  timer: 0,
  opener: /** @type {Element | null} */ (null),
});

/** The account for which the pane was brought out, or 0. */
export const openedPerson = () => (account().pane.isOpen ? account().pane.id : 0);

/** Whom the pane shows, if it is in view. */
export function personInPane() {
  const { pane, decisions } = account();
  const known = pane.person.value?.row ?? pane.atHand;
  return known && find('.detail') ? decisions.asExpected(known) : null;
}

wide.addEventListener('change', () => {
  redraw();
  fetchProfileSoon();
});

/**
 * Makes the pane show an account wherever it is in view. It never goes on showing the one before.
 * @param {number} id
 * @param {Row | Subject | null} [atHand]
 */
export async function showInPane(id, atHand = null) {
  const { pane } = account();
  if (pane.id === id) return;
  pane.person.clear();
  set(pane, { id, atHand, hasFetched: false, failure: null });
  await reloadPane();
}

/** After a change in the stored data, which may end what held a fetch back or made it fail. */
export async function reloadPane() {
  const { pane } = account();
  const { obstacle, lastSync } = network();
  if (pane.failure && (obstacle || pane.failure.lastSync !== lastSync)) forgetPaneFailure();
  if (pane.id) await pane.person.from(call('person', { id: pane.id }));
  if (!pane.hasFetched) fetchProfileSoon();
}

/** The profile is asked for again with the next reload. */
export function forgetPaneFailure() {
  set(account().pane, { hasFetched: false, failure: null });
}

/**
 * Also brings the pane out, where it is folded away.
 * @param {number} id
 * @param {Row | Subject | null} [atHand]
 */
export function openPerson(id, atHand) {
  const { pane } = account();
  if (!pane.isOpen) pane.opener = document.activeElement;
  set(pane, { isOpen: !find('.detail.docked') });
  showInPane(id, atHand);
  if (pane.isOpen) focusSoon('.detail .close');
  fetchProfileSoon();
}

export function clearPane() {
  set(account(), { pane: newPane() });
}

/** Returns whether it was out. */
export function hidePane() {
  const { pane } = account();
  if (!pane.isOpen) return false;
  set(pane, { isOpen: false });
  // Beside a list, deciding may have moved on from the row that opened it.
  const returnTo = find('.row.active') ?? pane.opener;
  if (returnTo instanceof HTMLElement) returnTo.focus();
  return true;
}

function fetchProfileSoon() {
  const { pane } = account();
  clearTimeout(pane.timer);
  pane.timer = setTimeout(async () => {
    const { id } = pane;
    const isOnShow = () => pane === account().pane && pane.id === id && app.status.network;
    if (!isOnShow() || !pane.person.value?.needsRefresh || !find('.detail') || network().obstacle) return;
    pane.hasFetched = true;
    const cause = await call('refresh_person', { id }).then(
      () => '',
      (thrown) => asProblem(thrown).cause,
    );
    if (!isOnShow()) return;
    pane.failure = cause ? { cause, lastSync: network().lastSync } : null;
    await pane.person.from(call('person', { id }));
  }, FETCH_DELAY);
}

/**
 * The pane in a column of its own, beside a list in a wide window.
 * @param {string | false} hint What it says while it shows nobody, or `false` where there is no list.
 */
export function dockedPane(hint) {
  return hint !== false && wide.matches && pane(null, hint);
}

/**
 * The pane over the page, anywhere else.
 * @param {Actions | false} listActions Over a list, it covers the row's buttons and so has these.
 */
export function overlaidPane(listActions) {
  if ((listActions && wide.matches) || !account().pane.isOpen) return null;
  return pane(listActions || ((row) => personActions(row, null)), '');
}

/**
 * @param {Actions | null} actions None in its own column, where the row's buttons are in view beside it.
 * @param {string} hint
 */
function pane(actions, hint) {
  const isDocked = !actions;
  const { pane, decisions } = account();
  const { value: person, problem } = pane.person;
  const stored = person?.row ?? (pane.atHand && 'signals' in pane.atHand ? pane.atHand : null);
  const row = stored && decisions.asExpected(stored);
  return h(
    'aside.detail',
    { class: isDocked && 'docked', 'aria-label': 'Details', tabindex: 0 },
    !isDocked && iconButton('close', 'Close the details', hidePane, 'close'),
    row && !problem
      ? details(row, person, { actions: actions?.(row), whyNoProfile: whyNoProfile(person) })
      : h('p.hint', {}, problem?.cause ?? (pane.id ? '' : hint)),
  );
}

/** @param {Person | null} person */
function whyNoProfile(person) {
  const { failure } = account().pane;
  if (network().obstacle) return 'Not fetched yet, and GitHub can’t be reached.';
  return failure?.cause ?? (person?.needsRefresh ? 'Loading…' : 'Unknown.');
}

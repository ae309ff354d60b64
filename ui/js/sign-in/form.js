// What the screens of signing in share: the step that is on show, and running one way in.

import { h } from '../dom.js';
import { forgetPaneFailure } from '../frame/detail.js';
import { switchAccount } from '../frame/sidebar.js';
import { asProblem, call } from '../ipc.js';
import { button, problemNote } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { announce, toast, withdrawToasts } from '../parts/toasts.js';
import { account, app, hooks, set } from '../state.js';

/** @import { Access, AccountSummary, LookPlan, Problem, SignInStep } from '../../ipc' */
/** @import { Child, Props } from '../dom.js' */
/** @typedef {'start' | 'token' | 'set-up' | 'browser' | 'keyring' | 'long-wait'} Step */

export const form = {
  step: /** @type {Step} */ ('start'),
  /** `null` until the user asks for another host. */
  host: /** @type {string | null} */ (null),
  /** What the button that is at work should say. */
  busy: '',
  problem: /** @type {Problem | null} */ (null),
  browser: /** @type {SignInStep | null} */ (null),
  username: '',
  plan: /** @type {LookPlan | null} */ (null),
  /** Whether the account is to use a Gist. `null` until the user says. It changes nothing before then. */
  gist: /** @type {boolean | null} */ (null),
  /** Counts the ways in that were begun or cancelled, so that the end of a cancelled one changes nothing. */
  attempt: 0,
  /** What the engine said of the OAuth app for a host: whether there is one, and its ID if it is the user's own. */
  oauth: {
    host: /** @type {string | null} */ (null),
    isReady: /** @type {boolean | null} */ (null),
    ownId: /** @type {string | null} */ (null),
  },
};

/** Signing in again starts from the host of the account that is open. */
export const host = () => form.host ?? app.status.accounts[0]?.host ?? app.status.defaultHost;
export const usesGist = () => form.gist ?? app.status.settings.gist;
export const whyNot = () => Boolean(form.busy) && form.busy;
/** @param {Step} step */
export const goTo = (step) => () => {
  cancel();
  set(form, { step, problem: null });
};

/** Ends the way in that is at work, if one is. */
export function cancel() {
  if (!form.busy) return;
  set(form, { busy: '', attempt: form.attempt + 1 });
  // If this fails, the check goes on unseen until it times out.
  call('cancel_sign_in').catch(() => {});
}

/** @returns {Access} */
export const access = () => (app.signingIn?.purpose === 'blocks' ? 'blocks' : 'follows');

/**
 * Runs one way of signing in. `work` gives the step to go on to, if it did not sign anyone in.
 * @param {string} busy
 * @param {() => Promise<Step | null>} work
 * @param {() => boolean} [hasToken] Whether there is a token by now that a keyring could refuse.
 */
export async function run(busy, work, hasToken = () => true) {
  const attempt = form.attempt + 1;
  set(form, { busy, problem: null, attempt });
  const { signingIn, status } = app;
  try {
    const step = await work();
    // A sign-in that a cancel came too late for is one all the same.
    if (!step) await finish(signingIn, status.accounts[0]);
    else if (form.attempt === attempt) set(form, { step });
  } catch (thrown) {
    const problem = asProblem(thrown);
    if (form.attempt === attempt)
      set(form, { step: stepAfter(problem, hasToken()), problem: problem.kind === 'cancelled' ? null : problem });
  }
  if (form.attempt === attempt) set(form, { busy: '' });
}

/**
 * @param {typeof app.signingIn} signingIn
 * @param {AccountSummary | undefined} before The account that was open.
 */
async function finish(signingIn, before) {
  // These may have been about the token that has just been replaced.
  account().notices.lastReport = null;
  withdrawToasts((it) => it.isProblem && !it.action);
  announce('');
  forgetPaneFailure();
  await hooks.refresh();
  set(form, { busy: '' });
  leaveSignIn();
  const [now] = app.status.accounts;
  if (!signingIn || signingIn.purpose === 'new-account' || !before || !now) return;
  if (now.key === before.key) return signingIn.afterwards?.();
  const action = { label: `Back to ${before.login}`, run: () => switchAccount(before.key) };
  const text = `That sign-in is ${now.login}’s, and not ${before.login}’s. You are now looking at ${now.login}.`;
  toast(text, { action, isProblem: true });
}

export function leaveSignIn() {
  cancel();
  set(form, { step: 'start', host: null, problem: null, username: '', gist: null });
  set(app, { signingIn: null });
}

/**
 * @param {Problem} problem
 * @param {boolean} hasToken
 * @returns {Step}
 */
function stepAfter({ kind }, hasToken) {
  if (kind === 'oauth-app-needed') return 'set-up';
  if (hasToken && (kind === 'no-keyring' || kind === 'keyring-locked')) return 'keyring';
  return form.step === 'browser' ? 'start' : form.step;
}

/** @param {() => Promise<unknown>} [prepare] */
export function throughBrowser(prepare) {
  const work = async () => {
    const { attempt } = form;
    await prepare?.();
    const isWanted = () => form.attempt === attempt;
    const browser = isWanted() && (await call('begin_sign_in', { host: host(), access: access(), gist: usesGist() }));
    if (!browser || !isWanted()) return 'set-up';
    set(form, { browser, step: 'browser' });
    return call('await_sign_in');
  };
  return run('Opening your browser…', work, () => form.step === 'browser');
}

export function backButton() {
  return h('div.buttons.links', {}, button([icon('left'), 'Back'], goTo('start'), { class: 'link' }));
}

/**
 * @param {string} label
 * @param {Props} props
 */
export function input(label, props) {
  return h('label.field', {}, label, h('input', { autocomplete: 'off', spellcheck: 'false', ...props }));
}

/**
 * Secrets are read from their fields once, on submit, and kept in no state.
 * @param {Child} inputs
 * @param {string} label
 * @param {(value: (name: string) => string) => unknown} submit
 */
export function fields(inputs, label, submit) {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const data = new FormData(/** @type {HTMLFormElement} */ (event.currentTarget));
    if (!form.busy) submit((name) => String(data.get(name)));
  };
  return h(
    'form',
    { onsubmit },
    inputs,
    problemNote(form.problem),
    h('button.primary.big', { type: 'submit', 'aria-disabled': Boolean(form.busy) }, form.busy || label),
    form.busy && button('Cancel', cancel),
  );
}

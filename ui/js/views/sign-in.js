// Signing in: through the browser, with a token, or with the GitHub CLI's token.

import { h, inputOf } from '../dom.js';
import { setDemo } from '../frame/sidebar.js';
import { asProblem, call } from '../ipc.js';
import { button, linkButton, problemNote } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { attempt } from '../parts/toasts.js';
import { app, hooks, set } from '../state.js';
import { GIST_IS_UNLISTED } from '../words.js';

/** @import { Problem, SignInStep } from '../../ipc' */
/** @import { Child, Props } from '../dom.js' */
/** @typedef {'start' | 'token' | 'set-up' | 'browser' | 'keyring'} Step */

const form = {
  step: /** @type {Step} */ ('start'),
  /** `null` until the user asks for another host. */
  host: /** @type {string | null} */ (null),
  /** What the button that is at work should say. */
  busy: '',
  problem: /** @type {Problem | null} */ (null),
  browser: /** @type {SignInStep | null} */ (null),
};

/** Signing in again starts from the host of the account that is open. */
const host = () => form.host ?? app.status.accounts[0]?.host ?? app.status.defaultHost;
const whyNot = () => Boolean(form.busy) && form.busy;
/** @param {Step} step */
const goTo = (step) => () => set(form, { step, problem: null });

export function signIn() {
  const steps = { start, token, 'set-up': setUp, browser, keyring };
  return h(
    'main.centered',
    { key: 'sign-in' },
    h('div.sign-in', { key: form.step }, h('img.logo', { src: 'icon.svg', alt: '' }), steps[form.step]()),
  );
}

/**
 * Runs one way of signing in. `work` gives the step to go on to, if it did not sign anyone in.
 * @param {string} busy
 * @param {() => Promise<Step | null>} work
 * @param {() => boolean} [hasToken] Whether there is a token by now that a keyring could refuse.
 */
async function run(busy, work, hasToken = () => true) {
  set(form, { busy, problem: null });
  try {
    const step = await work();
    if (!step) {
      await hooks.refresh();
      set(app, { signingIn: false });
    }
    set(form, step ? { step } : { step: 'start', host: null });
  } catch (thrown) {
    const problem = asProblem(thrown);
    set(form, { step: stepAfter(problem, hasToken()), problem: problem.kind === 'cancelled' ? null : problem });
  }
  set(form, { busy: '' });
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
function throughBrowser(prepare) {
  const work = async () => {
    await prepare?.();
    const browser = await call('begin_sign_in', { host: host() });
    if (!browser) return 'set-up';
    set(form, { browser, step: 'browser' });
    return call('await_sign_in');
  };
  return run('Opening your browser…', work, () => form.step === 'browser');
}

function start() {
  const { settings, network } = app.status;
  const setGist = (/** @type {Event} */ event) =>
    attempt(call('set_setting', { key: 'gist', value: inputOf(event).checked }));
  const demo = async () => {
    set(form, { busy: 'Preparing the demo…', problem: null });
    await setDemo(true);
    set(form, { busy: '' });
  };
  const isOtherHost = form.host !== null || host() !== 'github.com';
  return [
    h('h1', {}, network ? 'Sign in' : 'Follow Sync'),
    h('p.lead', {}, 'See who doesn’t follow you back on GitHub, and who came and left.'),
    isOtherHost &&
      input('GitHub host', {
        value: host(),
        placeholder: 'github.example.com',
        takesFocus: form.host === '',
        oninput: (/** @type {Event} */ event) => set(form, { host: inputOf(event).value }),
      }),
    problemNote(form.problem),
    button(form.busy || 'Sign in with GitHub', () => throughBrowser(), {
      class: 'primary big',
      whyNot: whyNot(),
    }),
    h('div.buttons.even', {}, otherWays()),
    h(
      'div.buttons.links',
      {},
      network
        ? button('Back to my lists', () => set(app, { signingIn: false }), { class: 'link' })
        : button('Try the demo', demo, { class: 'link', whyNot: whyNot() }),
      !isOtherHost && button('GitHub Enterprise', () => set(form, { host: '' }), { class: 'link' }),
    ),
    h(
      'ul.scopes',
      { 'aria-label': 'What it asks for' },
      h('li.heading', {}, 'It asks for two permissions'),
      h(
        'li',
        {},
        h('code', {}, 'user:follow'),
        h('span', {}, 'To follow or unfollow when you ask, and never by itself.'),
      ),
      h(
        'li',
        {},
        h('code', {}, 'gist'),
        h('span', {}, `A secret Gist will be made, to share your lists between your devices. ${GIST_IS_UNLISTED}`),
        h(
          'label.choice',
          {},
          h('input', { type: 'checkbox', checked: settings.gist, onchange: setGist }),
          'Use a Gist',
        ),
      ),
    ),
  ];
}

function otherWays() {
  const withCli = () => {
    form.step = 'start';
    run('Asking the GitHub CLI…', () => call('sign_in_with_github_cli', { host: host() }));
  };
  return [
    button('Use a token', goTo('token'), { whyNot: whyNot() }),
    button('Use the GitHub CLI', withCli, { whyNot: whyNot() }),
  ];
}

function token() {
  return [
    h('h1', {}, 'Sign in with a token'),
    h('p.lead', {}, 'It goes into this computer’s keyring, and is sent only to GitHub.'),
    linkButton(['Make a token on GitHub', icon('external')], { to: 'new-token', host: host() }),
    fields(
      [input('Personal access token', { name: 'token', type: 'password', required: true, takesFocus: true })],
      'Sign in',
      (value) => run('Checking…', () => call('sign_in_with_token', { host: host(), token: value('token') })),
    ),
    back(),
  ];
}

function setUp() {
  const save = (/** @type {(name: string) => string} */ value) =>
    throughBrowser(() => call('set_oauth_app', { host: host(), id: value('id'), secret: value('secret') }));
  return [
    h('h1', {}, 'A one-time set-up'),
    h(
      'p.lead',
      {},
      'Signing in through the browser needs an OAuth app of your own. Register the filled-in form, generate a client secret, and copy both here.',
    ),
    linkButton(['Register an OAuth app', icon('external')], { to: 'new-oauth-app', host: host() }),
    fields(
      [
        input('Client ID', { name: 'id', required: true, takesFocus: true }),
        input('Client secret', {
          name: 'secret',
          type: 'password',
          placeholder: 'Kept in your keyring; empty for the device flow',
        }),
      ],
      'Save and sign in',
      save,
    ),
    h('div.buttons.even', {}, otherWays()),
    back(),
  ];
}

function browser() {
  const { url = '', code } = form.browser ?? {};
  return [
    h('h1', {}, 'Continue in your browser'),
    h(
      'p.lead',
      {},
      code ? 'Enter this code on GitHub, then come back here.' : 'Approve Follow Sync on GitHub, then come back here.',
    ),
    code && h('p.code', {}, code),
    input('If no browser opened, go to this address', {
      id: 'address',
      value: url,
      readonly: true,
      onfocus: (/** @type {Event} */ event) => inputOf(event).select(),
    }),
    button('Cancel', () => attempt(call('cancel_sign_in')), { takesFocus: true }),
  ];
}

function keyring() {
  const finish = (/** @type {boolean} */ remember) => () =>
    run('Signing in…', () => call('finish_sign_in', { remember }));
  return [
    h('h1', {}, form.problem?.kind === 'keyring-locked' ? 'Your keyring is locked' : 'There is no keyring'),
    h(
      'p.lead',
      {},
      'GitHub accepted your sign-in, but there is nowhere safe to keep the token, and it is never written to a file.',
    ),
    problemNote(form.problem),
    button('Stay signed in until I quit', finish(false), { class: 'primary big', whyNot: whyNot() }),
    button('Retry', finish(true), { whyNot: whyNot(), takesFocus: true }),
    back(),
  ];
}

function back() {
  return h('div.buttons.links', {}, button([icon('left'), 'Back'], goTo('start'), { class: 'link' }));
}

/**
 * @param {string} label
 * @param {Props} props
 */
function input(label, props) {
  return h('label.field', {}, label, h('input', { autocomplete: 'off', spellcheck: 'false', ...props }));
}

/**
 * Secrets are read from their fields once, on submit, and kept in no state.
 * @param {Child} inputs
 * @param {string} label
 * @param {(value: (name: string) => string) => unknown} submit
 */
function fields(inputs, label, submit) {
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
  );
}

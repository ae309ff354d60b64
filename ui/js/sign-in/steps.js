// Signing in: which screen is on show, and those that follow the first.

import { h, inputOf } from '../dom.js';
import { counted, duration, number } from '../format.js';
import { noticeBanners } from '../frame/banners.js';
import { asProblem, call } from '../ipc.js';
import { button, linkButton, problemNote } from '../parts/controls.js';
import { icon } from '../parts/icons.js';
import { attempt } from '../parts/toasts.js';
import { app, set } from '../state.js';
import { access, backButton, fields, form, goTo, host, input, run, throughBrowser, usesGist, whyNot } from './form.js';
import { offersUsername, start } from './start.js';

/** @import { Link } from '../../ipc' */

export function signIn() {
  const steps = { start, token, 'set-up': setUp, browser, keyring, 'long-wait': longWait };
  const content = steps[form.step]();
  const props = { key: form.step, class: form.step === 'start' && `start ${offersUsername() ? 'wide' : ''}` };
  return h(
    'main.centered',
    { key: 'sign-in' },
    !app.status.network && noticeBanners(),
    content && h('div.sign-in', props, h('img.logo', { src: 'icon.svg', alt: '' }), content),
  );
}

function longWait() {
  if (!form.plan) return backButton();
  const { login, followers, following, wait } = form.plan;
  const addAnyway = async () => {
    await call('add_look_only', { host: host(), login, gist: form.gist });
    return null;
  };
  return [
    h('h1', {}, `This will take about ${duration(wait)}`),
    h(
      'p.lead',
      {},
      `${login} has ${counted(followers, 'follower')} and follows ${number(following)}. Without sign-in, GitHub allows 60 requests an hour, of 100 accounts each. Signed in, there is no such wait.`,
    ),
    problemNote(form.problem),
    button('Sign in instead', goTo('start'), { class: 'primary big', takesFocus: true, whyNot: whyNot() }),
    button(form.busy || 'Start anyway', () => run('Starting…', addAnyway, () => false), { whyNot: whyNot() }),
  ];
}

function token() {
  /** @type {Link} */
  const link = { to: access() === 'blocks' ? 'new-blocking-token' : 'new-token', host: host() };
  return [
    h('h1', {}, 'Sign in with a token'),
    h('p.lead', {}, 'It goes into this computer’s keyring, and is sent only to GitHub.'),
    button(['Make a token on GitHub', icon('external')], () => attempt(call('open_link', { link, gist: usesGist() }))),
    fields(
      [input('Personal access token', { name: 'token', type: 'password', required: true, takesFocus: true })],
      'Sign in',
      (value) =>
        run('Checking…', () => call('sign_in_with_token', { host: host(), token: value('token'), gist: usesGist() })),
    ),
    backButton(),
  ];
}

function setUp() {
  const save = (/** @type {(name: string) => string} */ value) =>
    throughBrowser(async () => {
      await call('set_oauth_app', { host: host(), id: value('id'), secret: value('secret') });
      set(form.oauth, { isReady: true, ownId: value('id').trim() });
    });
  return [
    h('h1', {}, form.oauth.ownId ? 'Your OAuth app' : 'A one-time set-up'),
    h(
      'p.lead',
      {},
      'Signing in through the browser needs an OAuth app of your own. Register the filled-in form, generate a client secret, and copy both here.',
    ),
    linkButton(['Register an OAuth app', icon('external')], { to: 'new-oauth-app', host: host() }),
    fields(
      [
        input('Client ID', { name: 'id', required: true, takesFocus: true, defaultValue: form.oauth.ownId }),
        input('Client secret', {
          name: 'secret',
          type: 'password',
          placeholder: 'Kept in your keyring; empty for the device flow',
        }),
      ],
      'Save and sign in',
      save,
    ),
    backButton(),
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
    !code && pasteAddress(),
    button('Cancel', goTo('start'), { takesFocus: true }),
    form.oauth.ownId &&
      h(
        'p.hint',
        {},
        'If GitHub shows an error, the client ID may be wrong. ',
        button('Change your OAuth app', goTo('set-up'), { class: 'link' }),
      ),
  ];
}

/** The other way to finish, for a browser that cannot reach the app or runs no scripts. */
function pasteAddress() {
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const address = String(new FormData(/** @type {HTMLFormElement} */ (event.currentTarget)).get('returned'));
    set(form, { problem: null });
    call('paste_sign_in_address', { address }).catch((thrown) => set(form, { problem: asProblem(thrown) }));
  };
  const field = { name: 'returned', required: true, placeholder: 'http://127.0.0.1:…/callback?code=…' };
  return h(
    'form.paste-address',
    { onsubmit },
    input('Still here? Paste your browser’s last address', field),
    h('button', { type: 'submit' }, 'Finish'),
    problemNote(form.problem),
  );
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
    backButton(),
  ];
}

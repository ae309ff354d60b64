// The first screen: a username alone, and beside it the ways to sign in, by how little they ask.

import { WHY_USER_SCOPE } from '../dialogs/sign-in-needed.js';
import { focusSoon, h, inputOf } from '../dom.js';
import { setDemo } from '../frame/sidebar.js';
import { call } from '../ipc.js';
import { button, problemNote } from '../parts/controls.js';
import { app, set } from '../state.js';
import { GIST_IS_UNLISTED } from '../words.js';
import { access, cancel, form, goTo, host, input, leaveSignIn, run, throughBrowser, usesGist, whyNot } from './form.js';

/** @import { Child } from '../dom.js' */

const LOOKING = 'Looking…';
const PREPARING_DEMO = 'Preparing the demo…';

/** An account that is open needs no username. */
export const offersUsername = () => !app.signingIn || app.signingIn.purpose === 'new-account';

export function start() {
  const { oauth } = form;
  checkOauthApp();
  if (oauth.isReady === null) return null;
  const isOtherHost = form.host !== null || host() !== 'github.com';
  const ways = oauth.isReady ? [signInWays(), usernameWay()] : [usernameWay(), signInWays()];
  const [title, lead] = heading();
  return [
    h('h1', {}, title),
    h('p.lead', {}, lead),
    isOtherHost &&
      input('GitHub host', {
        value: host(),
        placeholder: 'github.example.com',
        takesFocus: form.host === '',
        oninput: (/** @type {Event} */ event) => set(form, { host: inputOf(event).value }),
      }),
    problemNote(form.problem),
    h('div.ways', {}, ways),
    scopes(),
    h(
      'div.buttons.links',
      {},
      app.status.network
        ? button('Back to my lists', leaveSignIn, { class: 'link' })
        : button('Try the demo', openDemo, { class: 'link', whyNot: whyNot() }),
      oauth.ownId && button('Change your OAuth app', goTo('set-up'), { class: 'link' }),
      !isOtherHost && offersUsername() && button('GitHub Enterprise', () => set(form, { host: '' }), { class: 'link' }),
    ),
    h(
      'p.hint.busy-note',
      { role: 'status' },
      form.busy === LOOKING ? '' : form.busy,
      canCancel() && [' ', button('Cancel', cancel, { class: 'link' })],
    ),
  ];
}

const canCancel = () => Boolean(form.busy) && form.busy !== PREPARING_DEMO;

async function checkOauthApp() {
  const { oauth } = form;
  const asked = host();
  if (oauth.host === asked) return;
  oauth.host = asked;
  // A host that is half typed has none.
  const isReady = await call('has_oauth_app', { host: asked }).catch(() => false);
  const ownId = isReady ? await call('own_oauth_app', { host: asked }).catch(() => null) : null;
  if (oauth.host === asked) set(oauth, { isReady, ownId });
}

function heading() {
  if (!app.signingIn) return ['Follow Sync', 'See who doesn’t follow you back on GitHub, and who came and left.'];
  const { login } = app.status.accounts[0] ?? {};
  return {
    'new-account': ['Add an account', 'Each account has its own lists, history and keep list.'],
    'same-account': ['Sign in', `Sign in as ${login}. Your lists, history and keep list stay as they are.`],
    blocks: ['Allow blocking', `Sign in as ${login} once more, with one more permission.`],
  }[app.signingIn.purpose];
}

async function openDemo() {
  set(form, { busy: PREPARING_DEMO, problem: null });
  await setDemo(true);
  set(form, { busy: '' });
}

function usernameWay() {
  if (!offersUsername()) return null;
  const { oauth } = form;
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (form.busy) return;
    await run(LOOKING, lookUpUsername, () => false);
    if (form.problem) focusSoon('[name=username]');
  };
  const field = input('Your GitHub username', {
    name: 'username',
    value: form.username,
    required: true,
    placeholder: 'octocat',
    autocapitalize: 'off',
    takesFocus: !oauth.isReady && form.host === null,
    oninput: (/** @type {Event} */ event) => set(form, { username: inputOf(event).value }),
  });
  const submit = { type: 'submit', class: !oauth.isReady && 'primary', 'aria-disabled': Boolean(form.busy) };
  return h(
    'section',
    { key: 'username' },
    h('h2', {}, oauth.isReady ? 'Or just look' : 'Look first'),
    h('form', { onsubmit }, field, h('button.big', submit, form.busy === LOOKING ? LOOKING : 'See my lists')),
    h('p.hint', {}, 'No token and no permissions. You can sign in later.'),
  );
}

/** A network that does not fit in the hour's budget says so before anything starts. */
async function lookUpUsername() {
  const account = { host: host(), login: form.username };
  const plan = await call('look_up_username', account);
  form.plan = plan;
  if (plan.wait > 0) return /** @type {const} */ ('long-wait');
  await call('add_look_only', { ...account, gist: form.gist });
  return null;
}

function signInWays() {
  const { oauth } = form;
  const withCli = () =>
    run('Asking the GitHub CLI…', () => call('sign_in_with_github_cli', { host: host(), gist: usesGist() }));
  const cliNeeds = access() === 'blocks' ? 'After gh auth refresh -s user' : 'One click, if gh is signed in';
  const browser = button('Sign in with GitHub', () => throughBrowser(), {
    class: oauth.isReady ? 'primary big' : 'link',
    whyNot: whyNot(),
  });
  const others = [
    way('Use the GitHub CLI', cliNeeds, withCli),
    way('Use a token', 'Make one on GitHub, and paste it', goTo('token')),
  ];
  const title = oauth.isReady ? 'Sign in to follow and unfollow' : 'Or sign in, to follow and unfollow';
  return h(
    'section',
    { key: 'sign-in' },
    offersUsername() && h('h2', {}, title),
    oauth.isReady ? [browser, ...others] : [...others, h('p.hint', {}, browser, ' needs an OAuth app of your own.')],
  );
}

/**
 * @param {string} label
 * @param {string} needs
 * @param {() => unknown} choose
 */
function way(label, needs, choose) {
  const content = [h('span.title', {}, label), ' ', h('span.hint', {}, needs)];
  return button(content, choose, { class: 'way', whyNot: whyNot() });
}

function scopes() {
  const setGist = (/** @type {Event} */ event) => set(form, { gist: inputOf(event).checked });
  const gistChoice = h('input', { type: 'checkbox', checked: usesGist(), onchange: setGist });
  return h(
    'ul.scopes',
    { 'aria-label': 'What signing in asks for' },
    h('li.heading', {}, `Signing in asks for ${usesGist() ? 'two permissions' : 'only the first permission'}`),
    access() === 'blocks'
      ? scope('user', `To follow, unfollow and block when you ask. ${WHY_USER_SCOPE}`)
      : scope('user:follow', 'To follow or unfollow when you ask, and never by itself.'),
    scope(
      'gist',
      `A secret Gist will be made, to share your lists between your devices. ${GIST_IS_UNLISTED}`,
      h('label.choice', {}, gistChoice, 'Use a Gist'),
    ),
  );
}

/**
 * @param {string} name
 * @param {string} reason
 * @param {Child} [choice]
 */
function scope(name, reason, choice) {
  return h('li', {}, h('code', {}, name), h('span', {}, reason), choice);
}

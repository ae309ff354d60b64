// The small pieces that every view is built from.

import { h } from '../dom.js';
import { number } from '../format.js';
import { avatarAddress, call } from '../ipc.js';
import { app, set } from '../state.js';
import { icon } from './icons.js';
import { attempt } from './toasts.js';

/** @import { Link, Page, Problem } from '../../ipc' */
/** @import { Child, Props } from '../dom.js' */
/** @import { IconName } from './icons.js' */

/**
 * With `whyNot`, it does nothing, but keeps its focus and gives that as its reason. With `isOneClick`, it
 * ignores the second half of a double click, whose first half may have been on another button in its place.
 * @param {Child} label
 * @param {(event: MouseEvent) => unknown} run
 * @param {Props & { whyNot?: string | false, isOneClick?: boolean }} [props]
 */
export function button(label, run, { whyNot, isOneClick, ...props } = {}) {
  const onclick = (/** @type {MouseEvent} */ event) => (isOneClick && event.detail > 1) || run(event);
  const state = whyNot ? { 'aria-disabled': true, title: whyNot } : { onclick };
  return h('button', { type: 'button', ...props, ...state }, label);
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} run
 * @param {string} [className]
 */
export function iconButton(name, label, run, className = '') {
  return button(icon(name), run, {
    class: `quiet square ${className}`,
    'aria-label': label,
    title: label,
    isOneClick: true,
  });
}

/**
 * A button that opens a page in the system's browser.
 * @param {Child} label
 * @param {Link} link
 * @param {Props} [props]
 */
export function linkButton(label, link, props) {
  return button(label, () => attempt(call('open_link', { link })), props);
}

/**
 * @template Value
 * @param {string} label
 * @param {[Value, string][]} choices
 * @param {Value} current
 * @param {(value: Value) => unknown} choose
 */
export function segments(label, choices, current, choose) {
  const segment = (/** @type {[Value, string]} */ [value, text]) =>
    button(text, () => choose(value), { 'aria-pressed': value === current });
  return h('div.segments', { role: 'group', 'aria-label': label }, choices.map(segment));
}

/**
 * Initials show until the picture has loaded, and stay if it never does.
 * @param {{ id: number, login: string, name: string | null, organization?: boolean, ghost?: boolean }} account
 * @param {'small' | 'medium' | 'large'} [size]
 */
export function avatar({ id, login, name, organization, ghost }, size = 'medium') {
  const words = (name ?? '').match(/\p{L}\S*/gu) ?? [login.replace(/^[-_]+/, '') || login];
  const initials = [words[0], ...words.slice(1).slice(-1)].map((word) => [...word][0]).join('');
  const picture = h('img', {
    alt: '',
    loading: 'lazy',
    onload: (/** @type {Event} */ event) => /** @type {Element} */ (event.target).classList.add('loaded'),
    src: avatarAddress(`${id}-${app.status.accounts[0]?.host.replace(/\W/g, '')}`),
  });
  const look = {
    class: `${size} ${organization ? 'organization' : ''} ${ghost ? 'ghost' : ''}`,
    style: `--hue: ${id % 360}`,
  };
  const content = ghost ? icon('ghost') : [initials.toUpperCase(), app.status.settings['show-avatars'] && picture];
  return h('span.avatar', { key: id, 'aria-hidden': true, ...look }, content);
}

/** The login is always in full view, since a name can claim to be anyone. */
export function nameAndLogin(/** @type {{ login: string, name: string | null }} */ { login, name }) {
  return name ? [h('bdi.name', {}, name), ' ', h('span.login', {}, login)] : [h('span.name', {}, login)];
}

/**
 * @param {string} title
 * @param {Child} about
 * @param {Child[]} controls
 */
export function pageHeader(title, about, ...controls) {
  const showSidebar = iconButton('menu', 'Show the sidebar', () => set(app, { sidebarOpen: true }), 'show-sidebar');
  return h(
    'header.page-header',
    {},
    h('div.title', {}, showSidebar, h('h1', {}, title)),
    about && h('p', {}, about),
    ...controls,
  );
}

/**
 * What fills a view that has nothing else to show.
 * @param {IconName} name
 * @param {string} title
 * @param {Child} text
 * @param {Child[]} actions
 */
export function placeholder(name, title, text, ...actions) {
  return h(
    'div.placeholder',
    { key: 'placeholder', tabindex: -1 },
    icon(name),
    h('h2', {}, title),
    h('p', {}, text),
    h('div.buttons', {}, ...actions),
  );
}

/**
 * @param {Problem} problem
 * @param {() => unknown} retry
 */
export function loadFailure(problem, retry) {
  return placeholder(
    'alert',
    'This couldn’t be loaded',
    `${problem.cause} ${problem.next}`,
    button('Try again', retry),
  );
}

/**
 * What a view has to say about itself, beside the banners.
 * @param {string} text
 * @param {Child} [action]
 */
export function note(text, action) {
  return h('div.banner.info', { role: 'status' }, icon('info'), h('p', {}, text), action);
}

/** @param {Child} text */
export function cautionNote(text) {
  return h('p.note.caution', {}, icon('alert'), h('span', {}, text));
}

/** @param {Problem | null} problem */
export function problemNote(problem) {
  return (
    problem && h('p.note.problem', { role: 'alert' }, icon('alert'), h('span', {}, `${problem.cause} ${problem.next}`))
  );
}

/**
 * @param {Page<unknown>} page
 * @param {number} size
 * @param {(offset: number) => unknown} showPage
 * @param {Child} [remark]
 * @param {Child} [action]
 */
export function pager({ offset, rows, total }, size, showPage, remark, action) {
  const end = offset + rows.length;
  return h(
    'div.pager',
    {},
    h('span.range', {}, `${number(offset + 1)}–${number(end)} of ${number(total)}`),
    h('span.remark', {}, remark),
    action,
    total > rows.length && [
      button('Previous', () => showPage(Math.max(0, offset - size)), {
        whyNot: offset === 0 && 'This is the first page',
      }),
      button('Next', () => showPage(end), { whyNot: end >= total && 'This is the last page' }),
    ],
  );
}

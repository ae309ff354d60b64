// A button that opens a menu. One menu is open at a time.

import { focusSoon, h } from '../dom.js';
import { account, set } from '../state.js';
import { button } from './controls.js';
import { icon } from './icons.js';

/** @import { Child, Props, Tree } from '../dom.js' */

/**
 * @typedef {object} Item
 * @property {string} label
 * @property {() => unknown} run
 * @property {boolean} [chosen] For one of several that exclude each other.
 * @property {boolean} [ticked] For one that is on or off by itself.
 * @property {boolean} [startsGroup] Draws a line above it.
 * @property {string} [group] The heading that it goes under. All the items of a menu have one, or none has.
 * @property {string} [line] The items that have the same one stand side by side, after these words.
 */

export const closeMenu = () => set(account(), { menu: '' });

document.addEventListener('pointerdown', ({ target }) => {
  if (account().menu && !(target instanceof Element && target.closest('.menu-anchor.open'))) closeMenu();
});

/**
 * @param {string} id
 * @param {Child} label `null` for a button that shows only dots, and is named by `props`.
 * @param {(Item | false)[]} items
 * @param {Props} [props]
 */
export function menu(id, label, items, props) {
  const isOpen = account().menu === id;
  const close = () => {
    closeMenu();
    focusSoon(`#${id}`);
  };
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    const entries = [.../** @type {Element} */ (event.currentTarget).querySelectorAll('button')];
    const at = entries.findIndex((entry) => entry.matches(':focus'));
    const to = { ArrowDown: at + 1, ArrowRight: at + 1, ArrowUp: at - 1, ArrowLeft: at - 1, Home: 0, End: -1 }[
      event.key
    ];
    if (to !== undefined) entries.at(to % entries.length)?.focus();
    else if (event.key === 'Escape' || event.key === 'Tab') close();
    else if (event.key === 'Enter' || event.key === ' ' || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
  };
  const offered = items.filter((item) => item !== false);
  const entry = (/** @type {Item} */ item) => menuItem(item, item === offered[0], close);
  const headings = [...new Set(offered.map((item) => item.group))];
  const entries = headings.map((heading) => {
    const members = onLines(
      offered.filter((item) => item.group === heading),
      entry,
    );
    if (!heading) return members;
    const title = h('div.menu-heading', { 'aria-hidden': true }, heading);
    return [h('div.menu-group', { role: 'group', 'aria-label': heading }, title, members)];
  });
  const face = label === null ? icon('more') : [h('span.label', {}, label), icon('down')];
  const toggle = () => set(account(), { menu: isOpen ? '' : id });
  return h(
    'div.menu-anchor',
    { class: isOpen && 'open' },
    button(face, toggle, {
      id,
      'aria-haspopup': 'menu',
      'aria-expanded': isOpen,
      ...props,
    }),
    isOpen && h('div.menu', { role: 'menu', 'aria-labelledby': id, onkeydown }, entries),
  );
}

/**
 * @param {Item[]} items
 * @param {(item: Item) => Tree} draw
 */
function onLines(items, draw) {
  return [...new Set(items.map((item) => item.line))].flatMap((line) => {
    const entries = items.filter((item) => item.line === line).map(draw);
    if (!line) return entries;
    return h('div.menu-line', { role: 'group', 'aria-label': line }, h('span', { 'aria-hidden': true }, line), entries);
  });
}

/**
 * A menu behind three dots, unless it has nothing to offer.
 * @param {string} id
 * @param {string} whom
 * @param {Item[]} items
 */
export function moreMenu(id, whom, items) {
  const props = { class: 'square', 'aria-label': `More actions for ${whom}`, title: 'More' };
  return items.length > 0 ? menu(id, null, items, props) : null;
}

/**
 * @param {Item} item
 * @param {boolean} isFirst
 * @param {() => void} close
 */
function menuItem({ label, run, chosen, ticked, startsGroup, line }, isFirst, close) {
  const choose = () => {
    close();
    run();
  };
  const isOn = chosen ?? ticked;
  const checkableRole = chosen === undefined ? 'menuitemcheckbox' : 'menuitemradio';
  return button([!line && h('span.mark', {}, isOn && icon('check')), label], choose, {
    role: isOn === undefined ? 'menuitem' : checkableRole,
    class: startsGroup && !isFirst && 'starts-group',
    'aria-checked': isOn,
    tabindex: -1,
    takesFocus: isFirst,
  });
}

// A button that opens a menu. One menu is open at a time.

import { focusSoon, h } from '../dom.js';
import { set } from '../state.js';
import { button } from './controls.js';
import { icon } from './icons.js';

/** @import { Child, Props } from '../dom.js' */
/** @typedef {{ label: string, run: () => unknown, chosen?: boolean, startsGroup?: boolean }} Item */

const menus = { open: '' };

document.addEventListener('pointerdown', ({ target }) => {
  if (menus.open && !(target instanceof Element && target.closest('.menu-anchor.open'))) set(menus, { open: '' });
});

/**
 * @param {string} id
 * @param {Child} label
 * @param {(Item | false)[]} items
 * @param {Props} [props]
 */
export function menu(id, label, items, props) {
  const isOpen = menus.open === id;
  const close = () => {
    set(menus, { open: '' });
    focusSoon(`#${id}`);
  };
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => {
    const entries = [.../** @type {Element} */ (event.currentTarget).querySelectorAll('button')];
    const at = entries.findIndex((entry) => entry.matches(':focus'));
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (to !== undefined) entries.at(to % entries.length)?.focus();
    else if (event.key === 'Escape' || event.key === 'Tab') close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const entries = items
    .filter((item) => item !== false)
    .map(({ label, run, chosen, startsGroup }, index) => {
      const choose = () => {
        close();
        run();
      };
      return button([h('span.mark', {}, chosen && icon('check')), label], choose, {
        role: chosen === undefined ? 'menuitem' : 'menuitemradio',
        class: startsGroup && index > 0 && 'starts-group',
        'aria-checked': chosen,
        tabindex: -1,
        takesFocus: index === 0,
      });
    });
  const toggle = () => set(menus, { open: isOpen ? '' : id });
  return h(
    'div.menu-anchor',
    { class: isOpen && 'open' },
    button([h('span.label', {}, label), icon('down')], toggle, {
      id,
      'aria-haspopup': 'menu',
      'aria-expanded': isOpen,
      ...props,
    }),
    isOpen && h('div.menu', { role: 'menu', 'aria-labelledby': id, onkeydown }, entries),
  );
}

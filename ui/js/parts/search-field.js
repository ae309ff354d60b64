import { h, inputOf } from '../dom.js';
import { icon } from './icons.js';

/**
 * @param {string} label
 * @param {string} value
 * @param {(text: string) => unknown} search
 * @param {() => unknown} goToResults What the down arrow does.
 */
export function searchField(label, value, search, goToResults) {
  const input = h('input', {
    id: 'search',
    type: 'search',
    value,
    placeholder: label,
    'aria-label': label,
    spellcheck: 'false',
    autocomplete: 'off',
    oninput: (/** @type {Event} */ event) => search(inputOf(event).value),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      // An input method uses the arrows to choose between its candidates.
      if (event.key === 'ArrowDown' && !event.isComposing) goToResults();
    },
  });
  return h('div.search', {}, icon('search'), input);
}

// Which letter a key press stands for.

/**
 * The letter of a key, by its place on the keyboard where the layout is not Latin.
 * @param {KeyboardEvent} event
 */
export function letterOf({ key, code }) {
  // Thai and Hindi have vowel marks on the letter keys.
  const isOtherScript = /^[\p{L}\p{M}]$/u.test(key) && !/\p{Script=Latin}/u.test(key);
  return (isOtherScript ? code.replace('Key', '').replace('Comma', ',') : key).toLowerCase();
}

/**
 * Nothing if Ctrl, Cmd or Alt is down.
 * @param {KeyboardEvent} event
 */
export const plainLetterOf = (event) => (event.ctrlKey || event.metaKey || event.altKey ? '' : letterOf(event));

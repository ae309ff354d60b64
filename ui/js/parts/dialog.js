// The one modal dialog.

import { find, h, render } from '../dom.js';
import { account, set } from '../state.js';
import { button } from './controls.js';
import { attempt } from './toasts.js';

/** @import { Child } from '../dom.js' */
/** @typedef {{ title: string, body: Child, actions?: Child, aside?: Child, dismiss?: string, isForm?: boolean }} Content */
/** @typedef {{ content: () => Content, onDismiss?: () => unknown }} Dialog */

const element = /** @type {HTMLDialogElement} */ (find('#dialog'));

element.addEventListener('cancel', dismissDialog);
addEventListener('resize', releaseFoot);

/**
 * Only ever in answer to a key or a click, and at once, since it takes the keys that follow.
 * Unless it is a form, the button that dismisses it has the focus, so that a stray key press agrees to nothing.
 * @param {() => Content} content Called on every redraw.
 * @param {() => unknown} [onDismiss]
 */
export function openDialog(content, onDismiss) {
  dismissDialog();
  set(account(), { dialog: { content, onDismiss } });
}

export function closeDialog() {
  account().dialog = null;
  element.close();
  releaseFoot();
  render(element);
}

/** Keeps the dialog's foot and the list above it where they are, while the text over them grows or shrinks. */
export function holdFoot() {
  const list = element.querySelector('.batch-items ul');
  if (!list || element.style.cssText) return;
  const below = innerHeight - element.getBoundingClientRect().bottom;
  element.style.cssText = `margin-bottom: ${below}px; --list-height: ${list.getBoundingClientRect().height}px`;
}

export function releaseFoot() {
  element.style.cssText = '';
}

export const isDialogOpen = () => account().dialog !== null;

export function drawDialog() {
  const { dialog } = account();
  // Another account has been opened under it.
  if (!dialog) return element.open ? closeDialog() : undefined;
  const { title, body, actions, aside, isForm, dismiss: label = 'Cancel' } = dialog.content();
  render(
    element,
    h('h2', { id: 'dialog-title' }, title),
    h('div.dialog-body', {}, body),
    h(
      'div.buttons',
      {},
      aside && h('div.aside.hint', {}, aside),
      button(label, dismissDialog, { takesFocus: !isForm }),
      actions,
    ),
  );
  if (!element.open) element.showModal();
}

/**
 * Asks before something that cannot be taken back.
 * @param {string} title
 * @param {Child} body
 * @param {string} label
 * @param {() => Promise<unknown>} run
 * @param {string} [dismiss]
 */
export function confirmDanger(title, body, label, run, dismiss) {
  const agree = () => {
    closeDialog();
    attempt(run());
  };
  openDialog(() => ({ title, body, dismiss, actions: button(label, agree, { class: 'destructive' }) }));
}

/** Closes the dialog as its own Cancel or Esc does. */
export function dismissDialog() {
  account().dialog?.onDismiss?.();
  closeDialog();
}

// The buttons that go with an account: in a row, in History or in the detail pane.

import { act, mark, needsPreview } from '../acting.js';
import { confirmBlocking } from '../blocking.js';
import { whyNoActions } from '../state.js';
import { button } from './controls.js';

/** @import { ListName, Row } from '../../ipc' */
/** @import { Props } from '../dom.js' */
/** @typedef {{ label: string, run: () => unknown, asksFirst?: boolean, props?: Props }} Choice */

/**
 * @param {Row} row
 * @param {ListName | null} list The list that it is shown in.
 * @param {Props} [props]
 * @param {(button: Element) => void} [onChoose]
 */
export function personActions(row, list, props, onChoose) {
  return [markChoice(row, list), followChoice(row, list)].map((choice) => {
    if (!choice) return null;
    const choose = (/** @type {MouseEvent} */ event) => {
      event.stopPropagation();
      onChoose?.(/** @type {Element} */ (event.currentTarget));
      choice.run();
    };
    return button(choice.asksFirst ? `${choice.label}…` : choice.label, choose, {
      ...props,
      ...choice.props,
      'aria-label': `${choice.label} ${row.login}`,
      isOneClick: true,
    });
  });
}

/**
 * Keeping or dismissing, which change nothing on GitHub.
 * @param {Row} row
 * @param {ListName | null} list
 * @returns {Choice | null}
 */
function markChoice(row, list) {
  const restore = { label: 'Restore', run: () => mark('dismissed', false, row) };
  if (list === 'blocked') return null;
  if (list === 'dismissed') return restore;
  if (row.fan && (list === 'fans' || list === null))
    return { label: 'Dismiss', run: () => mark('dismissed', true, row) };
  if (row.kept) return { label: 'Stop keeping', run: () => mark('kept', false, row) };
  if (row.youFollow && !row.ghost) return { label: 'Keep', run: () => mark('kept', true, row) };
  return row.dismissed && list === null ? restore : null;
}

/**
 * @param {Row} row
 * @param {ListName | null} list
 * @returns {Choice | null}
 */
function followChoice(row, list) {
  if (row.blocked) return { label: 'Unblock', asksFirst: true, run: () => confirmBlocking('unblock', [row.id], list) };
  const whyNot = whyNoActions() ?? (row.pending && 'Waiting for GitHub');
  if (row.youFollow)
    return {
      label: 'Unfollow',
      asksFirst: needsPreview(row),
      run: () => act('unfollow', row, list),
      props: { whyNot, class: 'danger-on-hover' },
    };
  if (row.ghost) return null;
  return { label: row.followsYou ? 'Follow back' : 'Follow', run: () => act('follow', row, list), props: { whyNot } };
}

// The buttons and signals that go with an account, in a row or in the detail pane.

import { act, keep } from '../acting.js';
import { h } from '../dom.js';
import { whyNoActions } from '../state.js';
import { describeSignal } from '../words.js';
import { button } from './controls.js';

/** @import { ListName, Row, Signal } from '../../ipc' */
/** @import { Props } from '../dom.js' */

/**
 * @param {Row} row
 * @param {ListName | null} list The list that it is shown in.
 * @param {Props} [props]
 */
export function personActions(row, list, props) {
  const { id, login, ghost, kept, youFollow, followsYou } = row;
  /**
   * The next row slides under the pointer, where the second half of a double click would hit it.
   * @param {() => unknown} run
   */
  const onFirstClick = (run) => (/** @type {MouseEvent} */ event) => {
    event.stopPropagation();
    if (event.detail <= 1) run();
  };
  const keepLabel = kept ? 'Stop keeping' : 'Keep';
  const toggleKeep = onFirstClick(() => keep([id], !kept, login));
  const label = youFollow ? (ghost ? 'Remove' : 'Unfollow') : followsYou ? 'Follow back' : 'Follow';
  const whyNot = whyNoActions() ?? (row.pending && 'Waiting for GitHub');
  const toggleFollow = onFirstClick(() => act(youFollow ? 'unfollow' : 'follow', row, list));
  return [
    (kept || (youFollow && !ghost)) &&
      button(keepLabel, toggleKeep, { ...props, 'aria-label': `${keepLabel} ${login}` }),
    (youFollow || !ghost) &&
      button(ghost ? `${label}…` : label, toggleFollow, {
        ...props,
        whyNot,
        class: youFollow && 'danger-on-hover',
        'aria-label': `${label} ${login}`,
      }),
  ];
}

/** @param {Signal} signal */
export function signalTag(signal) {
  const { label, reason } = describeSignal(signal);
  return h('span.tag', { class: signal.kind !== 'inactive' && 'caution', title: reason }, label);
}

import { h } from '../dom.js';
import { describeSignal, SIGNAL_NAMES } from '../words.js';

/** @import { Signal } from '../../ipc' */

/**
 * Where room is short, the style sheet shows the signal's name in place of its label.
 * @param {Signal} signal
 */
export function signalTag(signal) {
  const { label, reason } = describeSignal(signal);
  const props = { class: signal.kind !== 'inactive' && 'caution', title: reason };
  return h('span.tag', props, h('span.long', {}, label), h('span.short', {}, SIGNAL_NAMES[signal.kind]));
}

// Signals as tags, and a note as a line of text.

import { h } from '../dom.js';
import { describeSignal, SIGNALS } from '../words.js';
import { icon } from './icons.js';

/** @import { Signal } from '../../ipc' */
/** @import { Tree } from '../dom.js' */

/** More than this beside a name are noise. The detail pane has them all. */
const MAX_TAGS = 2;

/**
 * Where room is short, the style sheet shows the signal's name in place of its label. The time without
 * a push always stays, since a decision turns on it.
 * @param {Signal} signal
 */
export function signalTag(signal) {
  const { label, reason } = describeSignal(signal);
  const { name, tone } = SIGNALS[signal.kind];
  return h(
    'span.tag',
    { class: tone, title: reason },
    signal.kind === 'starred' && icon('star'),
    h('span.long', {}, label),
    h('span.short', {}, signal.kind === 'inactive' ? label : name),
  );
}

/**
 * The tags that fit beside a name: those given, then good news, then the other signals. A note
 * gets none, since the row shows its text.
 * @param {Tree[]} first
 * @param {Signal[]} signals
 */
export function rowTags(first, signals) {
  const tagged = signals.filter(({ kind }) => kind !== 'noted');
  const good = tagged.filter(({ kind }) => SIGNALS[kind].tone === 'good');
  const others = tagged.filter((signal) => !good.includes(signal));
  return [...first, ...[...good, ...others].map(signalTag)].slice(0, MAX_TAGS);
}

/** @param {string} note */
export function noteLine(note) {
  return h(
    'span.own-note',
    { title: note },
    icon('note'),
    h('span.visually-hidden', {}, 'Your note: '),
    h('bdi', {}, note),
  );
}

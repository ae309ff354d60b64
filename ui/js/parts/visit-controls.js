// What goes with any visit: the button that begins a new one, and what to say if it cannot be read.

import { h } from '../dom.js';
import { number } from '../format.js';
import { button, loadFailure, note } from './controls.js';
import { icon } from './icons.js';

/** @import { Visit, Visits } from '../visit.js' */

/**
 * Says what a new visit would change. Nothing where it would change nothing.
 * @param {Visit<any>[]} visits Those that `renew` begins anew.
 * @param {() => unknown} renew
 */
export function renewButton(visits, renew) {
  const sum = (/** @type {'came' | 'left'} */ which) => visits.reduce((sum, visit) => sum + visit.waiting[which], 0);
  const changes = [
    sum('came') > 0 && `show ${number(sum('came'))} new`,
    sum('left') > 0 && `hide ${number(sum('left'))} dimmed`,
    visits.some((visit) => visit.waiting.isReordered) && 'sort again',
  ];
  const text = changes.filter(Boolean).join(', ');
  if (!text) return null;
  return button([icon('sync'), h('span', {}, text[0].toUpperCase() + text.slice(1))], renew, {
    key: 'renew',
    class: 'waiting-changes',
    title: 'Rows stay where they are until you ask. You can also press R.',
    'aria-keyshortcuts': 'R',
    isOneClick: true,
  });
}

/**
 * What stands in for a visit that could not begin.
 * @param {Visits<any>} visits
 */
export function visitFailure(visits) {
  return !visits.current && visits.problem && loadFailure(visits.problem, () => visits.refresh());
}

/**
 * For a visit that is on show, and could not be read again.
 * @param {Visits<any>} visits
 */
export function staleNote(visits) {
  if (!visits.current || !visits.problem) return null;
  const retry = button('Try again', () => visits.refresh());
  return note(`These rows may be out of date. ${visits.problem.cause}`, retry);
}

// Under the selection bar: whom "Select all" left out and why, and what it could not check.

import { signInButton } from '../dialogs/sign-in-needed.js';
import { focusSoon, h } from '../dom.js';
import { counted, number } from '../format.js';
import { button } from '../parts/controls.js';
import { app, network } from '../state.js';
import { SPARE_REASONS } from '../words.js';
import { list } from './list-state.js';

/** @import { Row, SpareReason } from '../../ipc' */
/** @import { Visit } from '../visit.js' */

/** @param {Visit<Row>} visit */
export function sparedNote(visit) {
  const { spared, undated, warnings } = list().selection;
  const groups = [...spared.keys()].map((reason) => sparedGroup(visit, reason));
  const caveats = [
    ...warnings,
    undated > 0 &&
      [
        `This took in ${counted(undated, 'follow')} of unknown age, which may be recent.`,
        network().lookOnly && [' ', signInButton({ class: 'link' }), ' for follow dates.'],
      ].flat(),
  ];
  if (!groups.length && !caveats.some(Boolean)) return null;
  return h(
    'div.left-out',
    { role: 'status' },
    groups.length > 0 && h('div.spared', {}, h('span.hint', {}, 'Left out:'), h('div', {}, groups)),
    caveats.map((caveat) => (caveat ? h('p.hint', {}, caveat) : null)),
  );
}

/**
 * @param {Visit<Row>} visit
 * @param {SpareReason} reason
 */
function sparedGroup(visit, reason) {
  const { selection } = list();
  const count = selection.stillSpared(reason).length;
  const who = `${number(count)} ${SPARE_REASONS[reason](app.status.settings)}`;
  const include = () => {
    selection.include(visit, reason);
    focusSoon(selection.spared.size > 0 ? '.spared button' : '.selection > .link');
  };
  const whyNot = !count && 'Nobody is left out for this reason any more';
  const action = button('Include', include, {
    class: 'link',
    'aria-label': `Include ${who}`,
    isOneClick: true,
    whyNot,
  });
  return h('span.group', { key: reason }, who, action);
}

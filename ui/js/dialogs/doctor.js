// The read-only check of the token and of GitHub, with the API that answers each read.

import { h } from '../dom.js';
import { call } from '../ipc.js';
import { button, problemNote } from '../parts/controls.js';
import { openDialog } from '../parts/dialog.js';
import { app, Loaded, set } from '../state.js';

/** @import { Finding } from '../../ipc' */

const VERDICTS = { holds: 'Yes', fails: 'No', untested: 'Untested' };
const API_NAMES = { graphql: 'GraphQL', rest: 'REST' };

export function showDoctor() {
  /** @type {Loaded<Finding[]>} */
  const findings = new Loaded();
  findings.from(call('doctor'));
  const body = () =>
    findings.value
      ? h('ul.findings', { tabindex: 0, 'aria-label': 'Findings' }, findings.value.map(findingLine))
      : (problemNote(findings.problem) ?? h('p', {}, 'Checking…'));
  const copying = { outcome: '' };
  /** @param {Finding[]} found */
  const copy = (found) =>
    navigator.clipboard.writeText(asText(found)).then(
      () => set(copying, { outcome: 'Copied.' }),
      () => set(copying, { outcome: 'It could not be copied. Select the text instead.' }),
    );
  openDialog(() => {
    const found = findings.value;
    return {
      title: 'What holds for this account',
      body: body(),
      aside: h('span', { role: 'status' }, copying.outcome),
      actions: button('Copy', () => found && copy(found), { whyNot: !found && 'There is nothing to copy yet' }),
      dismiss: 'Close',
    };
  });
}

/** @param {Finding[]} findings */
function asText(findings) {
  /** @param {Finding} finding */
  const line = ({ check, verdict, consequence, road, detail }) =>
    [`${VERDICTS[verdict]}: ${check}${road ? ` (by ${API_NAMES[road]})` : ''}.`, consequence, detail]
      .filter(Boolean)
      .join(' ');
  return [`Follow Sync ${app.status.version}`, ...findings.map(line)].join('\n');
}

/** @param {Finding} finding */
function findingLine({ check, verdict, consequence, road, detail }) {
  return h(
    'li',
    { class: verdict },
    h('span.verdict', {}, VERDICTS[verdict]),
    ' ',
    h('div.check', {}, `${check}. ${consequence ?? ''}`, detail && h('p.hint', {}, detail)),
    road && [' ', h('span.tag', {}, API_NAMES[road])],
  );
}

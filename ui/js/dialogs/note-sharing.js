// Turning the Gist and the sharing of notes off and on, and taking the notes that were shared out of the Gist.

import { changeSetting } from '../change-setting.js';
import { h } from '../dom.js';
import { button } from '../parts/controls.js';
import { closeDialog, confirmDanger, openDialog } from '../parts/dialog.js';
import { toast } from '../parts/toasts.js';
import { account, app, network } from '../state.js';
import { GIST_IS_UNLISTED } from '../words.js';

export const isGistInUse = () => app.status.settings.gist && !network().lookOnly;

/** Whether there is a Gist whose revisions may hold notes that are no longer to be shared. */
export const mayHaveSharedNotes = () => isGistInUse() && Boolean(network().gist.url);

/** @param {boolean} value */
export const setNoteSharing = (value) => changeSetting('share-notes', value);

/**
 * The switch for notes is hidden while the Gist is off, so this asks before any note can be uploaded.
 * @param {boolean} isOn
 */
export function turnGist(isOn) {
  if (!isOn || !app.status.settings['share-notes'] || !network().counts.noted) return changeSetting('gist', isOn);
  const turnOn = (/** @type {boolean} */ withNotes) => async () => {
    closeDialog();
    if (withNotes || (await setNoteSharing(false))) await changeSetting('gist', true);
  };
  openDialog(() => ({
    title: 'Share your notes too?',
    body: uploadWarning(),
    actions: [
      button('Keep them on this device', turnOn(false)),
      button('Share them', turnOn(true), { class: 'primary' }),
    ],
  }));
}

const uploadWarning = () =>
  h('p', {}, `Every note on this device will be uploaded to your secret Gist. ${GIST_IS_UNLISTED}`);

/**
 * For the switch in Settings.
 * @param {boolean} isOn
 */
export function turnNoteSharing(isOn) {
  if (isOn) return confirmSharing();
  if (mayHaveSharedNotes()) offerFreshGist();
  return setNoteSharing(false);
}

function confirmSharing() {
  const agree = () => {
    closeDialog();
    setNoteSharing(true);
  };
  openDialog(() => ({
    title: 'Share your notes?',
    body: uploadWarning(),
    actions: button('Share them', agree, { class: 'primary' }),
  }));
}

export function offerFreshGist() {
  const body = [
    h(
      'p',
      {},
      'Your Gist and its earlier revisions still hold the notes that were shared until now. Making it afresh deletes it, and makes a new one with everything but the notes.',
    ),
    h('p', {}, 'Any device that still shares notes will upload them again, so turn that off there first.'),
  ];
  const makeAfresh = async () => {
    await account().decisions.commit('make_gist_afresh');
    toast('Your Gist was made afresh, without notes.');
  };
  confirmDanger('Make your Gist afresh?', body, 'Make it afresh', makeAfresh, 'Not now');
}

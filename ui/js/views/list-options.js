// Which filters and orders each list offers.

/** @import { ListName, SignalFilter, Sort } from '../../ipc' */
/** @typedef {SignalFilter | Sort | 'age' | 'audience'} ListOption */

/**
 * What only a person with a profile has. An organization neither follows nor pushes, and nothing of the
 * kind is known of a ghost.
 * @type {ListOption[]}
 */
const OF_PEOPLE = ['left-soon', 'repeats', 'follows-thousands', 'inactive', 'activity-unknown', 'left', 'pushed'];

/**
 * What could never tell two accounts of a list apart. Nobody who follows the user has `left`.
 * @type {Record<ListName, ListOption[]>}
 */
const POINTLESS = {
  'not-following-back': [],
  fans: ['left'],
  ghosts: [...OF_PEOPLE, 'audience', 'followers'],
  mutuals: ['left'],
  followers: ['left'],
  following: [],
  organizations: OF_PEOPLE,
  kept: [],
  dismissed: [],
  noted: ['noted'],
  blocked: ['age'],
};

/**
 * @param {ListName} list
 * @param {ListOption} option
 */
export const offers = (list, option) => !POINTLESS[list].includes(option);

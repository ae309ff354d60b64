// Saves a setting, and shows a message if that fails.

import { attempt } from './parts/toasts.js';
import { account, hooks } from './state.js';

/** @import { JsonValue, SettingKey } from '../ipc' */

/**
 * @param {SettingKey} key
 * @param {JsonValue} value
 * @returns {Promise<boolean>} Whether it was saved.
 */
export async function changeSetting(key, value) {
  const saved = await attempt(account().decisions.commit('set_setting', { key, value }));
  await hooks.refresh();
  return saved !== undefined;
}

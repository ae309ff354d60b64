import { menu } from './menu.js';
import { attempt, toast } from './toasts.js';

/** @import { ExportFormat } from '../../ipc' */

/** @param {(format: ExportFormat) => Promise<string | null>} save Gives the path that was chosen. */
export function exportMenu(save) {
  /** @param {ExportFormat} format */
  const run = async (format) => {
    const path = await attempt(save(format));
    if (path) toast(`Saved to ${path}`);
  };
  return menu('export', 'Export', [
    { label: 'As CSV…', run: () => run('csv') },
    { label: 'As JSON…', run: () => run('json') },
  ]);
}

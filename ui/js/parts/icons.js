// Line icons on a 16-unit grid.

import { h } from '../dom.js';

const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5z';
const FIGURE =
  'M5.5 2.75a2.4 2.4 0 1 0 0 4.8 2.4 2.4 0 0 0 0-4.8zM1.25 13.5c.3-2.4 2-3.75 4.25-3.75s3.95 1.35 4.25 3.75';

const PATHS = {
  chart: 'M2 2v12h12M4.75 10.25l3-3.5 2.25 2 3.5-4.5',
  clock: `${RING}M8 4.75V8l2.25 1.5`,
  outgoing: `${FIGURE}M10.5 6h4.25M13 4l2 2-2 2`,
  incoming: `${FIGURE}M15 6h-4.25M12.5 4l-2 2 2 2`,
  people: `${FIGURE}M10.5 3a2.3 2.3 0 0 1 0 4.3M11.75 9.9c1.7.4 2.8 1.6 3 3.6`,
  person: 'M8 2.25a2.75 2.75 0 1 0 0 5.5 2.75 2.75 0 0 0 0-5.5zM2.75 14c.4-2.7 2.4-4 5.25-4s4.85 1.3 5.25 4',
  mutual: 'M2.5 5h11M11 2.5 13.5 5 11 7.5M13.5 11h-11M5 8.5 2.5 11 5 13.5',
  ghost: 'M3 14V7a5 5 0 0 1 10 0v7l-2.5-1.75L8 14l-2.5-1.75zM6.25 6.5v1M9.75 6.5v1',
  building: 'M3 14V2.5h7V14M10 6.5h3V14M1.5 14h13M5.5 5.25h2M5.5 8h2M5.5 10.75h2',
  bookmark: 'M4 2.25h8V14l-4-3-4 3z',
  sliders:
    'M2 4.5h6.5M12 4.5h2M2 11.5h2M7.5 11.5H14M10.25 2.75a1.75 1.75 0 1 0 0 3.5 1.75 1.75 0 0 0 0-3.5zM5.75 9.75a1.75 1.75 0 1 0 0 3.5 1.75 1.75 0 0 0 0-3.5z',
  sync: 'M2.4 6.75a5.75 5.75 0 0 1 10.6-1.6M13.5 2v3.5H10M13.6 9.25A5.75 5.75 0 0 1 3 10.85M2.5 14v-3.5H6',
  search: 'M7 2.25a4.75 4.75 0 1 0 0 9.5 4.75 4.75 0 0 0 0-9.5zM10.5 10.5 14 14',
  down: 'M4.5 6.5 8 10l3.5-3.5',
  right: 'M3 8h10M9 4l4 4-4 4',
  left: 'M13 8H3M7 4 3 8l4 4',
  close: 'M4 4l8 8M12 4l-8 8',
  check: 'M3 8.5l3.25 3.25L13 4.75',
  good: `${RING}M5.25 8.25l2 2 3.5-4.25`,
  alert: 'M8 2.25 14.5 13.5h-13zM8 6.5v3M8 11.5v.01',
  info: `${RING}M8 7.5V11M8 5.1v.01`,
  offline:
    'M2 2l12 12M1.5 6.25a9.5 9.5 0 0 1 2.7-1.85M7.5 3.5a9.5 9.5 0 0 1 7 2.75M4 9a6 6 0 0 1 2.7-1.6M10.5 7.9 12 9M8 12.25v.01',
  external: 'M6.5 3.25H3.25v9.5h9.5V9.5M9.5 2.5h4v4M13.5 2.5 7.5 8.5',
  menu: 'M2.5 4h11M2.5 8h11M2.5 12h11',
  more: 'M3.25 7.5a.5.5 0 1 0 0 1 .5.5 0 0 0 0-1zM8 7.5a.5.5 0 1 0 0 1 .5.5 0 0 0 0-1zM12.75 7.5a.5.5 0 1 0 0 1 .5.5 0 0 0 0-1z',
  blocked: `${RING}M3.6 3.6l8.8 8.8`,
  archive: 'M2 3h12v3H2zM3 6v7.25h10V6M6.5 8.75h3',
  star: 'M8 2l1.8 3.9 4.2.5-3.1 2.9.8 4.2L8 11.4l-3.7 2.1.8-4.2L2 6.4l4.2-.5z',
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  return h(
    'svg.icon',
    { class: `icon-${name}`, viewBox: '0 0 16 16', 'aria-hidden': true },
    h('path', { d: PATHS[name] }),
  );
}

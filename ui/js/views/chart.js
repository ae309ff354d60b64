// Followers over time, readable by pointer and by arrow keys.

import { h } from '../dom.js';
import { counted, DAY, dayAndMonth, fullDate, monthAndYear, number } from '../format.js';
import { set } from '../state.js';

/** @import { ChartPoint } from '../../ipc' */

const pointer = { index: /** @type {number | null} */ (null) };

/**
 * Round values for the grid lines, from below the least count to above the greatest.
 * @param {number[]} counts
 */
function gridValues(counts) {
  const least = Math.min(...counts);
  const most = Math.max(...counts);
  const rough = Math.max(1, (most - least) / 5);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const low = Math.floor(least / step) * step;
  return Array.from({ length: Math.max(1, Math.ceil((most - low) / step)) + 1 }, (_, index) => low + index * step);
}

/** @param {ChartPoint[]} points */
export function chart(points) {
  const last = points.length - 1;
  const grid = gridValues(points.map((point) => point.followers));
  const x = (/** @type {number} */ index) => (100 * index) / last;
  const y = (/** @type {number} */ count) => 100 - (100 * (count - grid[0])) / (grid[grid.length - 1] - grid[0]);
  /**
   * @param {string} name
   * @param {number} from
   * @param {number} to
   */
  const segment = (name, from, to) => {
    const line = points
      .slice(from, to + 1)
      .map((point, step) => `${x(from + step)},${y(point.followers)}`)
      .join('L');
    return (
      to > from &&
      h(
        'g',
        { class: name },
        h('path.area', { d: `M${x(from)},100L${line}L${x(to)},100z` }),
        h('path.line', { d: `M${line}` }),
      )
    );
  };
  const split = Math.max(
    0,
    points.findIndex((point) => point.recorded),
  );
  const index = Math.min(pointer.index ?? last, last);
  const { at, followers, recorded } = points[index];
  const reading = recorded ? counted(followers, 'follower') : `${number(followers)} of today’s followers`;
  const showDate = points[last].at - points[0].at > 100 * DAY ? monthAndYear : dayAndMonth;

  /** @param {number} to */
  const point = (to) => {
    const next = Math.max(0, Math.min(last, Math.round(to)));
    if (next !== pointer.index) set(pointer, { index: next });
  };
  const leave = () => set(pointer, { index: null });
  const controls = {
    role: 'slider',
    tabindex: 0,
    'aria-label': 'Followers over time',
    'aria-valuemin': 0,
    'aria-valuemax': last,
    'aria-valuenow': index,
    'aria-valuetext': `${fullDate(at)}: ${reading}`,
    onpointermove: (/** @type {PointerEvent} */ event) => {
      const box = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
      point((last * (event.clientX - box.left)) / box.width);
    },
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      point(to);
    },
    onpointerleave: leave,
    onblur: leave,
  };
  const marker = h(
    'div.marker',
    { style: `left: ${x(index)}%` },
    h('span.dot', { style: `top: ${y(followers)}%` }),
    h('span.reading', { class: index > last / 2 && 'before' }, h('strong', {}, reading), fullDate(at)),
  );
  const dates = [0, 0.25, 0.5, 0.75, 1].map((share) =>
    h('span', {}, showDate(points[0].at + share * (points[last].at - points[0].at))),
  );
  return h(
    'div.chart',
    {},
    h(
      'div.plot',
      controls,
      grid.map((value) => h('div.grid-line', { style: `top: ${y(value)}%` }, h('span', {}, number(value)))),
      h(
        'svg',
        { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true },
        segment('inferred', 0, split),
        segment('recorded', split, last),
      ),
      pointer.index !== null && marker,
    ),
    h('div.dates', { 'aria-hidden': true }, dates),
    h(
      'p.legend',
      {},
      split > 0 && h('span.inferred', {}, 'Today’s followers, by the date they followed'),
      split < last && h('span.recorded', {}, 'Counted by a sync'),
    ),
  );
}

// Followers over time, with the gains and losses as bars under the line. The pointer and the arrow keys
// read it one bar at a time.

import { h } from '../dom.js';
import { counted, DAY, dateRange, dayAndMonth, moment, monthAndYear, number, timeOfDay } from '../format.js';
import { set } from '../state.js';

/** @import { Chart, ChartBar, ChartPoint } from '../../ipc' */
/** @typedef {(value: number) => number} Scale From a value to a percentage of the width or the height. */

const pointer = { index: /** @type {number | null} */ (null) };

/**
 * Round values for the grid lines, from below the least count to above the greatest.
 * @param {number[]} counts
 */
function gridValues(counts) {
  const least = Math.min(...counts);
  const most = Math.max(...counts);
  if (least === most) return least > 0 ? [least - 1, least, least + 1] : [0, 1];
  const rough = Math.max(1, (most - least) / 4);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const low = Math.floor(least / step) * step;
  return Array.from({ length: Math.ceil((most - low) / step) + 1 }, (_, index) => low + index * step);
}

/** @param {Chart} drawn It has at least two points. */
export function chart({ line, bars }) {
  const [start, end] = [line[0].at, line[line.length - 1].at];
  const grid = gridValues(line.map((point) => point.followers));
  /** @type {Scale} */
  const x = (at) => (100 * (at - start)) / (end - start);
  /** @type {Scale} */
  const y = (count) => 100 - (100 * (count - grid[0])) / (grid[grid.length - 1] - grid[0]);
  const split = line.findIndex((point) => point.recorded);
  const index = Math.min(pointer.index ?? bars.length - 1, bars.length - 1);
  const bar = bars[index];
  const point = line.filter(({ at }) => at <= bar.to).at(-1) ?? line[0];
  const reading = read(bar, point);
  const marker = h(
    'div.marker',
    { style: `left: ${x(bar.from)}%; right: ${100 - x(bar.to)}%` },
    h(
      'span.reading',
      { class: x(bar.from) > 50 && 'before' },
      h('strong', {}, reading[0]),
      reading.slice(1).map((text) => h('span', {}, text)),
    ),
  );
  return h(
    'div.chart',
    {},
    h(
      'div.plots',
      { ...slider(bars, index), 'aria-valuetext': reading.join('. ') },
      pointer.index !== null && marker,
      h(
        'div.plot',
        { key: 'line' },
        grid.map((value) => h('div.grid-line', { style: `top: ${y(value)}%` }, h('span', {}, number(value)))),
        h(
          'svg',
          { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true },
          curve('inferred', line.slice(0, split + 1), x, y),
          curve('recorded', line.slice(split), x, y),
        ),
        pointer.index !== null && h('span.dot', { style: `left: ${x(point.at)}%; top: ${y(point.followers)}%` }),
      ),
      barPlot(bars, x),
    ),
    dateAxis(bars, x),
    split > 0 && h('p.legend', {}, 'Before your first sync, the line goes by when today’s followers followed you.'),
  );
}

/**
 * Names a few evenly spaced bars, ending with the last. A day is named under its middle, and any other bar
 * at its start.
 * @param {ChartBar[]} bars
 * @param {Scale} x
 */
function dateAxis(bars, x) {
  const last = bars.length - 1;
  const span = bars[last].to - bars[0].from;
  const longest = Math.max(...bars.map((bar) => bar.to - bar.from));
  const isHourly = longest <= DAY / 24;
  const show = isHourly ? (span > DAY ? moment : timeOfDay) : span > 200 * DAY ? monthAndYear : dayAndMonth;
  const step = Math.ceil(bars.length / (show === moment ? 3 : 6));
  const label = (/** @type {ChartBar} */ { from, to }) =>
    h('span', { style: `--at: ${x(isHourly || longest > 2 * DAY ? from : (from + to) / 2)}%` }, show(from));
  return h('div.dates', { 'aria-hidden': true }, bars.filter((_, index) => (last - index) % step === 0).map(label));
}

/**
 * @param {ChartBar} bar
 * @param {ChartPoint} point The latest count by the end of that bar.
 */
function read({ from, to, gained, lost }, point) {
  const count = counted(point.followers, 'follower');
  // A bar of an hour ends on the hour, and a longer one at the midnight after its last day.
  const period = to - from <= DAY / 24 ? moment(from) : dateRange(from, to - 1);
  if (!point.recorded) return [`About ${count}`, period];
  const asOf = point.at < from ? ` on ${dayAndMonth(point.at)}` : '';
  return [`${count}${asOf}`, period, `${number(gained)} gained, ${number(lost)} lost`];
}

/**
 * @param {string} name
 * @param {ChartPoint[]} points
 * @param {Scale} x
 * @param {Scale} y
 */
function curve(name, points, x, y) {
  if (points.length < 2) return null;
  const path = points.map(({ at, followers }) => `${x(at)},${y(followers)}`).join('L');
  const area = `M${x(points[0].at)},100L${path}L${x(points[points.length - 1].at)},100z`;
  return h('g', { class: name }, h('path.area', { d: area }), h('path.line', { d: `M${path}` }));
}

/**
 * Gains stand on the axis and losses hang from it, to one scale.
 * @param {ChartBar[]} bars
 * @param {Scale} x
 */
function barPlot(bars, x) {
  const [mostGained, mostLost] = [Math.max(...bars.map((bar) => bar.gained)), Math.max(...bars.map((bar) => bar.lost))];
  if (mostGained + mostLost === 0) return null;
  const share = (/** @type {number} */ count) => (100 * count) / (mostGained + mostLost);
  const column = (/** @type {ChartBar} */ { from, to, gained, lost }) =>
    gained + lost > 0 &&
    h(
      'div.bar',
      { style: `left: ${(x(from) + x(to)) / 2}%; width: ${0.7 * (x(to) - x(from))}%` },
      gained > 0 && h('span.gain', { style: `bottom: ${share(mostLost)}%; height: ${share(gained)}%` }),
      lost > 0 && h('span.loss', { style: `top: ${share(mostGained)}%; height: ${share(lost)}%` }),
    );
  return h(
    'div.bars',
    { key: 'bars' },
    h('div.grid-line', { style: `top: ${share(mostGained)}%` }),
    mostGained > 0 && h('span.most.gain', {}, `+${number(mostGained)}`),
    mostLost > 0 && h('span.most.loss', {}, `−${number(mostLost)}`),
    bars.map(column),
  );
}

/**
 * @param {ChartBar[]} bars
 * @param {number} index
 */
function slider(bars, index) {
  const last = bars.length - 1;
  /** @param {number} to */
  const moveTo = (to) => {
    const next = Math.max(0, Math.min(last, to));
    if (next !== pointer.index) set(pointer, { index: next });
  };
  const leave = () => set(pointer, { index: null });
  return {
    role: 'slider',
    tabindex: 0,
    'aria-label': 'Followers over time',
    'aria-valuemin': 0,
    'aria-valuemax': last,
    'aria-valuenow': index,
    onpointermove: (/** @type {PointerEvent} */ event) => {
      const box = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
      const at = bars[0].from + ((bars[last].to - bars[0].from) * (event.clientX - box.left)) / box.width;
      moveTo(bars.filter((bar) => bar.from <= at).length - 1);
    },
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      moveTo(to);
    },
    onpointerleave: leave,
    onblur: leave,
  };
}

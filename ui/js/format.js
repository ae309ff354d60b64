// Numbers, dates and lengths of time. The page is in English, in the user's regional form of it.

import { app } from './state.js';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const locale = navigator.languages.find((tag) => /^en(-[A-Z]{2})?$/.test(tag)) ?? 'en';
const whole = new Intl.NumberFormat(locale);
const short = new Intl.NumberFormat(locale, { notation: 'compact' });
const relative = new Intl.RelativeTimeFormat(locale, { style: 'short' });
const lists = new Intl.ListFormat(locale);

/**
 * @param {Intl.DateTimeFormatOptions} options
 * @returns {(at: number) => string}
 */
function dates(options) {
  return new Intl.DateTimeFormat(locale, options).format;
}

export const fullDate = dates({ dateStyle: 'medium' });
export const dayAndMonth = dates({ day: 'numeric', month: 'short' });
export const monthAndYear = dates({ month: 'short', year: 'numeric' });
export const timeOfDay = dates({ timeStyle: 'short' });
export const moment = dates({ dateStyle: 'medium', timeStyle: 'short' });

/** The time by GitHub's clock, which dates follows, pushes and history. This device's may be wrong. */
export const githubNow = () => Date.now() + (app.status.network?.clockError ?? 0);

/** @param {number} value */
export const number = (value) => whole.format(value);

/** @param {number} value */
export const compact = (value) => short.format(value);

/** @param {number} value */
export const signed = (value) => `${value < 0 ? '−' : value > 0 ? '+' : ''}${number(Math.abs(value))}`;

/** @param {string[]} parts */
export const and = (parts) => lists.format(parts);

/**
 * @param {number} count
 * @param {string} one
 * @param {string} [many]
 */
export function counted(count, one, many = `${one}s`) {
  return `${number(count)} ${count === 1 ? one : many}`;
}

/**
 * The year is left out for this year.
 * @param {number} at
 */
export function date(at) {
  return new Date(at).getFullYear() === new Date(githubNow()).getFullYear() ? dayAndMonth(at) : fullDate(at);
}

/**
 * One day, or two with a dash between. The year is left out where both are in this one.
 * @param {number} from
 * @param {number} to
 */
export function dateRange(from, to) {
  const thisYear = new Date(githubNow()).getFullYear();
  const year = [from, to].some((at) => new Date(at).getFullYear() !== thisYear) ? 'numeric' : undefined;
  return new Intl.DateTimeFormat(locale, { day: 'numeric', month: 'short', year }).formatRange(from, to);
}

/**
 * @param {number} length
 * @param {(value: number) => number} round
 * @returns {[number, Intl.RelativeTimeFormatUnit]}
 */
function measure(length, round) {
  /** @type {[number, number, Intl.RelativeTimeFormatUnit][]} */
  const units = [
    [365 * DAY, 365 * DAY, 'year'],
    [60 * DAY, 30.4 * DAY, 'month'],
    [DAY, DAY, 'day'],
    [HOUR, HOUR, 'hour'],
    [MINUTE, MINUTE, 'minute'],
  ];
  const [, size, unit] = units.find(([from]) => length >= from) ?? [0, SECOND, 'second'];
  return [Math.max(1, round(length / size)), unit];
}

/**
 * @param {number} length
 * @param {(value: number) => number} [round]
 */
export function duration(length, round = Math.round) {
  const [value, unit] = measure(length, round);
  return new Intl.NumberFormat(locale, { style: 'unit', unit, unitDisplay: 'long' }).format(value);
}

/**
 * "4 min. ago" or "in 3 hr.".
 * @param {number} at
 * @param {number} [now] By the same clock.
 */
export function fromNow(at, now = Date.now()) {
  const gap = at - now;
  if (Math.abs(gap) < MINUTE) return gap <= SECOND ? 'just now' : 'in a moment';
  const [value, unit] = measure(Math.abs(gap), gap < 0 ? Math.floor : Math.round);
  return relative.format(Math.sign(gap) * value, unit);
}

/**
 * Relative within the last day, and a date before that.
 * @param {number} at
 */
export function when(at) {
  const now = githubNow();
  return now - at < DAY ? fromNow(Math.min(at, now), now) : date(at);
}

/**
 * Minutes and seconds until a time.
 * @param {number} until
 */
export function countdown(until) {
  const seconds = Math.max(0, Math.ceil((until - Date.now()) / SECOND));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** @param {number} size */
export function bytes(size) {
  const [divisor, unit] = size >= 1e6 ? [1e6, 'megabyte'] : [1e3, 'kilobyte'];
  return new Intl.NumberFormat(locale, { style: 'unit', unit, maximumFractionDigits: 1 }).format(size / divisor);
}

/**
 * "Today", or "3 days ago".
 * @param {number} at
 */
export function daysAgo(at) {
  const now = githubNow();
  if (fullDate(at) === fullDate(now) || at > now) return 'today';
  return `${duration(now - at, Math.floor)} ago`;
}

// The real page in jsdom, in front of a fake engine, with what a test needs to use it as a person does.
// Time passes only when the test says so.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { setImmediate as nextTask } from 'node:timers/promises';
import './browser.mjs';
import { FakeEngine } from './fake-engine.mjs';

let engine;
let listener;
let accounts = 0;

const html = fs.readFileSync(new URL('../../ui/index.html', import.meta.url), 'utf8');
document.body.innerHTML = html.match(/<body>(.*)<\/body>/s)[1];
window.__TAURI__ = {
  core: { invoke: (name, input) => engine.invoke(name, input), convertFileSrc: (path) => path },
  event: {
    async listen(_, given) {
      listener = given;
    },
  },
};
addWhatJsdomLacks();
mock.timers.enable({ apis: ['setTimeout', 'setInterval'] });

function addWhatJsdomLacks() {
  const { Element, HTMLElement, HTMLDialogElement } = window;
  const matchMedia = (query) => ({ matches: query.includes('width'), addEventListener() {} });
  const addEventListener = window.addEventListener.bind(window);
  Object.assign(globalThis, {
    Element,
    HTMLElement,
    FormData: window.FormData,
    matchMedia,
    addEventListener,
    innerHeight: 800,
  });
  Object.assign(navigator, { userAgent: 'Linux' });
  Object.defineProperty(document, 'hidden', { value: false });
  Object.assign(Element.prototype, { scrollTo() {}, scrollIntoView() {} });
  Object.assign(HTMLDialogElement.prototype, {
    showModal() {
      this.opener = document.activeElement;
      this.open = true;
    },
    close() {
      if (this.open) this.opener.focus();
      this.open = false;
    },
  });
}

/** Opens another account on the page, and gives its engine. The page itself is started only once. */
export async function openAccount(people, prepare = () => {}) {
  const isFirst = !engine;
  if (!isFirst) await settle();
  engine = new FakeEngine(`account${++accounts}`, people, (event) => listener(event));
  prepare(engine);
  if (isFirst) await import('../../ui/js/main.js');
  else engine.emit({ type: 'changed' });
  await settle();
  return engine;
}

/** Takes one of the engine's steps, by default the oldest. */
export async function step(pick = () => 0) {
  if (engine.steps.length > 0) engine.steps.splice(pick(engine.steps.length), 1)[0]();
  await nextTask();
}

/** Takes steps until none is left. */
export async function settle(pick) {
  await nextTask();
  for (let count = 0; engine.steps.length > 0; count++) {
    assert.ok(count < 5000, 'the page never stops asking');
    await step(pick);
  }
}

export async function wait(milliseconds) {
  mock.timers.tick(milliseconds);
  await settle();
}

export const find = (selector) => document.querySelector(selector);
export const findAll = (selector) => [...document.querySelectorAll(selector)];
export const text = (selector = 'body') => find(selector)?.textContent ?? '';
export const rows = () => findAll('.row').map((row) => Number(row.dataset.id));
/** Who is marked as in focus, or 0. */
export const focused = () => Number(find('.row.active')?.dataset.id ?? 0);

/** The button with this label or text, in the dialog if one is open. */
export function button(label) {
  const buttons = [...(find('dialog[open]') ?? document).querySelectorAll('button')];
  return buttons.find((it) => [it.getAttribute('aria-label'), it.textContent.trim()].includes(label));
}

/** `target` is an element, or a button's label. A `count` of 2 is the second half of a double click. */
export async function click(target, { count = 1, shiftKey = false } = {}) {
  const element = typeof target === 'string' ? button(target) : target;
  assert.ok(element, `There is no ${target}. The page says: ${text()}`);
  element.closest('button, input, [tabindex]')?.focus();
  element.dispatchEvent(new window.MouseEvent('click', { bubbles: true, cancelable: true, detail: count, shiftKey }));
  await nextTask();
}

export async function press(key, modifiers = {}) {
  for (const type of ['keydown', 'keyup'])
    document.activeElement.dispatchEvent(
      new window.KeyboardEvent(type, { key, bubbles: true, cancelable: true, ...modifiers }),
    );
  await nextTask();
}

export const pressUndo = () => press('z', { ctrlKey: true });

/** Replaces the text of a field, by default the one that has the keyboard. */
export async function type(value, field = document.activeElement) {
  assert.ok(field.matches('input, textarea'), `The keyboard is in no field, but in ${field.tagName}`);
  field.value = value;
  field.dispatchEvent(new window.Event('input', { bubbles: true }));
  await nextTask();
}

export async function go(place) {
  await click(find(`[data-place="${place}"]`));
  await settle();
}

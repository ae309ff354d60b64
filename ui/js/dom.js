// Views describe elements with `h`, and `render` changes the page to match, so that focus, scrolling
// and loaded images survive a redraw. Strings only ever become text nodes.

/** @typedef {{ tag: string, props: Props, children: Child[] }} Tree */
/** @typedef {Record<string, any>} Props */
/** @typedef {Tree | string | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[] | Leaf[][]} Child */

const SVG = 'http://www.w3.org/2000/svg';
/** @type {WeakMap<Node, { identity: string, tree?: Tree }>} */
const drawn = new WeakMap();

/**
 * `tag` may carry classes, as in `button.primary`. Besides attributes and `on…` handlers, `props`
 * takes `key`, to follow an element as it moves, and `takesFocus`, to focus it when it appears.
 * @param {string} tag
 * @param {Props} [props]
 * @param {Child[]} children
 * @returns {Tree}
 */
export function h(tag, props = {}, ...children) {
  const [name, ...classes] = tag.split('.');
  const className = [...classes, props.class].filter(Boolean).join(' ');
  return { tag: name, props: { ...props, class: className || undefined }, children };
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function render(parent, ...children) {
  const wanted = flatten(children, '');
  /** @type {Map<string | undefined, ChildNode>} */
  const existing = new Map();
  for (const node of [...parent.childNodes]) {
    const identity = drawn.get(node)?.identity;
    if (identity && wanted.has(identity)) existing.set(identity, node);
    else node.remove();
  }
  let cursor = parent.firstChild;
  for (const [identity, child] of wanted) {
    const node = existing.get(identity) ?? create(parent, child);
    // An element that is moved loses the focus, so the others are moved around the one that has it.
    if (node === cursor || node.contains(document.activeElement)) cursor = node.nextSibling;
    else parent.insertBefore(node, cursor);
    if (typeof child === 'string') {
      if (node.nodeValue !== child) node.nodeValue = child;
      drawn.set(node, { identity });
    } else {
      update(/** @type {HTMLElement} */ (node), child, identity);
    }
  }
}

/**
 * An element without a key is known by its place, counting the places left empty.
 * @param {Child[]} children
 * @param {string} path
 * @param {Map<string, Tree | string>} found
 */
function flatten(children, path, found = new Map()) {
  children.forEach((child, index) => {
    if (Array.isArray(child)) flatten(child, `${path}${index}.`, found);
    else if (typeof child === 'string') found.set(`${path}${index}`, child);
    else if (child)
      found.set(`${child.tag}:${path}${child.props.key === undefined ? index : `#${child.props.key}`}`, child);
  });
  return found;
}

/**
 * @param {Element} parent
 * @param {Tree | string} child
 * @returns {ChildNode}
 */
function create(parent, child) {
  if (typeof child === 'string') return document.createTextNode(child);
  const isSvg = child.tag === 'svg' || parent.namespaceURI === SVG;
  return isSvg ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

/**
 * @param {HTMLElement} element
 * @param {Tree} tree
 * @param {string} identity
 */
function update(element, tree, identity) {
  const { props, children } = tree;
  const previous = drawn.get(element)?.tree;
  // A view can hand back the very same tree to say that nothing in it has changed.
  if (previous === tree) return;
  const before = previous?.props;
  drawn.set(element, { identity, tree });
  // A text area's children are its value, and a select needs its options before it takes one.
  if (element.tagName !== 'TEXTAREA') render(element, ...children);
  for (const name in { ...before, ...props }) {
    const value = props[name];
    const userCanChange =
      name === 'checked' || name === 'indeterminate' || (name === 'value' && !element.matches(':focus'));
    if (value !== before?.[name] || userCanChange) setProp(element, name, value);
  }
  if (props.takesFocus && !before) queueMicrotask(() => element.focus());
}

/**
 * @param {HTMLElement} element
 * @param {string} name
 * @param {any} value
 */
function setProp(element, name, value) {
  if (name === 'key' || name === 'takesFocus') return;
  // What a handler returns is dropped, since `false` would cancel the event.
  if (name.startsWith('on'))
    Reflect.set(element, name, value ? (/** @type {Event} */ event) => void value(event) : null);
  else if (name === 'checked' || name === 'indeterminate' || name === 'value')
    Reflect.set(element, name, value ?? null);
  else if (name === 'defaultValue') Reflect.set(element, name, value ?? '');
  // The content security policy allows styles set this way, and not as an attribute.
  else if (name === 'style') element.style.cssText = value ?? '';
  else if (value === undefined || value === null || (value === false && !name.startsWith('aria-')))
    element.removeAttribute(name);
  else element.setAttribute(name, value === true && !name.startsWith('aria-') ? '' : String(value));
}

/**
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export function find(selector) {
  return document.querySelector(selector);
}

/**
 * Focuses an element once the redraw that is under way has made it.
 * @param {string} selector
 */
export function focusSoon(selector) {
  queueMicrotask(() => find(selector)?.focus());
}

/**
 * @param {Event} event
 * @returns {HTMLInputElement}
 */
export function inputOf(event) {
  return /** @type {HTMLInputElement} */ (event.currentTarget);
}

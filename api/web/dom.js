// Building and updating the page. Strings only ever become text nodes or attribute values.

/** @typedef {Node | string | number | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes Those that are null, undefined or false are left out.
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  for (const child of children.flat()) {
    if (child || child === 0) element.append(child instanceof Node ? child : String(child));
  }
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function h(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * A button that main.js answers by its action.
 * @param {string} action
 * @param {string} value
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function button(action, value, attributes, ...children) {
  const own = { type: "button", "data-action": action, "data-value": value };
  return h("button", Object.assign(own, attributes), ...children);
}

/**
 * Pairs of a name and a value; a pair without a value is left out.
 * @param {Child[][]} pairs
 */
export function facts(pairs) {
  return h(
    "dl",
    { class: "facts" },
    pairs
      .filter(([, value]) => value)
      .map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {Node} old
 * @param {Node} fresh
 */
function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (!(old instanceof Element && fresh instanceof Element) || old.tagName !== fresh.tagName) {
    /** @type {ChildNode} */ (old).replaceWith(fresh);
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  if (old instanceof HTMLInputElement && old.type === "range") old.value = old.defaultValue;
  patchChildren(old, [...fresh.childNodes]);
}

/**
 * @param {Element} parent
 * @param {Node[]} fresh
 */
function patchChildren(parent, fresh) {
  const old = [...parent.childNodes];
  fresh.forEach((node, i) => (i < old.length ? patch(old[i], node) : parent.append(node)));
  old.slice(fresh.length).forEach((node) => node.remove());
}

/**
 * Gives an element new content, changing only what differs, so that focus, scrolling and a click
 * under way all survive a live update.
 * @param {string} id
 * @param {Child | Child[]} content
 */
export function show(id, content) {
  patchChildren(byId(id), [...h("div", {}, content).childNodes]);
}

/**
 * A list to choose from, which main.js answers by its name.
 * @param {string} name
 * @param {string} label
 * @param {string} chosen
 * @param {string[][]} options Each a value and its title.
 */
export function select(name, label, chosen, options) {
  return h(
    "select",
    { "data-input": name, "aria-label": label },
    options.map(([value, title]) => h("option", { value, selected: value === chosen }, title)),
  );
}

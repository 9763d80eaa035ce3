// The only ways in which the page makes elements. Text always goes in as text, never as markup.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = setAttributes(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  element.append(...children);
  return setAttributes(element, attributes);
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @param {Attributes} [attributes]
 */
export function button(label, action, attributes = {}) {
  const element = html('button', { type: 'button', ...attributes }, label);
  element.addEventListener('click', action);
  return element;
}

/** Where a refusal is shown, and read aloud. It takes no room while it is empty. */
export function refusalLine() {
  return html('p', { class: 'refusal', role: 'alert' });
}

/**
 * An element of index.html.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`index.html has no ${kind.name} #${id}`);
  return element;
}

/** @type {(id: string, action: () => unknown) => HTMLButtonElement} */
export function onClick(id, action) {
  const element = find(id, HTMLButtonElement);
  element.addEventListener('click', action);
  return element;
}

/**
 * Leaves equal text alone, which spares the browser a layout and a screen reader a repetition.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Leaves equal options alone, so that a list does not close while it is being read.
 * @param {HTMLSelectElement} select
 * @param {string[][]} options the value and the label of each
 * @param {string} chosen
 */
export function setOptions(select, options, chosen) {
  if (!areSame([...select.options].map(({ value }) => value), options.map(([value]) => value))) {
    select.replaceChildren(...options.map(([value, label]) => html('option', { value }, label)));
  }
  if (select.value !== chosen) select.value = chosen;
}

/** @type {(some: unknown[], others: unknown[]) => boolean} */
export function areSame(some, others) {
  return some.length === others.length && some.every((each, index) => each === others[index]);
}

/** @type {(target: EventTarget | null, selector: string) => HTMLElement | SVGElement | null} */
export function closest(target, selector) {
  return target instanceof Element ? target.closest(selector) : null;
}

/** @param {KeyboardEvent} event Whether it belongs to a text field or a dialog. */
export function isTyping({ target }) {
  return closest(target, 'dialog, input:not([type=range])') !== null;
}

/** @param {string} help in which `backticks` mark names */
export function helpText(help) {
  return help.split('`').map((part, index) => (index % 2 ? html('code', {}, part) : part));
}

import { find, helpText, html, setAttributes, setText } from './dom.js';

/** @typedef {{value: string, label: string, group: string, help: string}} Choice */

const MOST_SHOWN = 150;

/** The dialog in which one of many things is found by typing, or by reading down the list. */
export class Picker {
  #dialog = find('picker', HTMLDialogElement);
  #search = find('picker-search', HTMLInputElement);
  #list = find('picker-list', HTMLElement);
  /** @type {Choice[]} */
  #choices = [];
  /** @type {{value: string, element: HTMLElement}[]} */
  #shown = [];
  #marked = 0;
  /** @type {(value: string) => void} */
  #take = () => {};

  constructor() {
    this.#search.addEventListener('input', () => this.#filter());
    this.#search.addEventListener('keydown', (event) => {
      if (event.key === 'ArrowDown') this.#mark(this.#marked + 1);
      else if (event.key === 'ArrowUp') this.#mark(this.#marked - 1);
      else if (event.key === 'Enter') this.#finish(this.#shown[this.#marked]?.value);
      else return;
      event.preventDefault();
    });
  }

  /**
   * @param {string} title
   * @param {Choice[]} choices with those of a group together
   * @param {(value: string) => void} take is not called if the dialog is dismissed
   */
  open(title, choices, take) {
    setText(find('picker-title', HTMLElement), title);
    this.#choices = choices;
    this.#take = take;
    this.#search.value = '';
    this.#dialog.showModal();
    this.#filter();
    // On a phone the search field would bring up a keyboard over the list.
    if (!matchMedia('(pointer: coarse)').matches) this.#search.focus();
  }

  #filter() {
    const text = this.#search.value.trim().toLowerCase();
    const tiers = /** @type {Choice[][]} */ ([[], [], []]);
    for (const choice of this.#choices) {
      const label = choice.label.toLowerCase();
      const whole = `${label} ${choice.group} ${choice.help}`.toLowerCase();
      if (label === text) tiers[0].push(choice);
      else if (label.includes(text)) tiers[1].push(choice);
      else if (text.split(' ').every((word) => whole.includes(word))) tiers[2].push(choice);
    }
    const matches = tiers.flat();

    this.#list.replaceChildren();
    this.#shown = matches.slice(0, MOST_SHOWN).map(({ value, label, group, help }, index) => {
      if (group !== matches[index - 1]?.group) {
        this.#list.append(html('div', { class: 'legend', 'aria-hidden': 'true' }, group));
      }
      const element = html('div', { role: 'option', id: `choice-${index}` },
        html('b', {}, label), html('span', {}, ...helpText(help)));
      element.addEventListener('click', () => this.#finish(value));
      this.#list.append(element);
      return { value, element };
    });
    const more = matches.length - this.#shown.length;
    const rest = more > 0 ? `There are ${more} more. Type a part of the name.` : '';
    setText(find('picker-note', HTMLElement), matches.length > 0 ? rest : 'Nothing matches.');
    this.#mark(0);
    this.#list.scrollTop = 0;
  }

  /** @param {number} index */
  #mark(index) {
    const element = this.#shown[index]?.element;
    if (!element) return;
    this.#shown[this.#marked]?.element.removeAttribute('aria-selected');
    this.#marked = index;
    setAttributes(element, { 'aria-selected': 'true' }).scrollIntoView({ block: 'nearest' });
    setAttributes(this.#search, { 'aria-activedescendant': element.id });
  }

  /** @param {string | undefined} value */
  #finish(value) {
    if (value === undefined) return;
    this.#dialog.close();
    this.#take(value);
  }
}

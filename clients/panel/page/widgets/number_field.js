import { html } from './dom.js';
import { formatNumber, notANumber, parseNumber } from './numbers.js';

/** Shows a number that may change from elsewhere, and takes a typed one. */
export class NumberField {
  element;
  /** @type {HTMLElement | undefined} Takes the focus after Enter, so that letters play again. */
  rest;

  #value = 0;
  #isEdited = false;

  /**
   * @param {string} label
   * @param {string} measure
   * @param {(value: number) => Promise<string>} set gives the reason for a refusal
   * @param {(reason: string) => void} report
   */
  constructor(label, measure, set, report) {
    const element = html('input', {
      type: 'text', class: 'number', 'aria-label': label, autocomplete: 'off', spellcheck: 'false',
      autocapitalize: 'off', enterkeyhint: 'done',
    });
    const enter = async () => {
      if (!this.#isEdited) return;
      const text = element.value;
      const value = parseNumber(text, measure);
      this.#revert();
      report(value === undefined ? notANumber(text) : await set(value));
    };
    element.addEventListener('focus', () => element.select());
    element.addEventListener('input', () => {
      this.#isEdited = true;
    });
    element.addEventListener('blur', enter);
    element.addEventListener('keydown', (event) => {
      if (event.key === 'Escape') this.#revert();
      else if (event.key !== 'Enter') return;
      event.preventDefault();
      this.rest?.focus({ preventScroll: true });
    });
    this.element = element;
  }

  /** @param {number} value */
  show(value) {
    this.#value = value;
    const text = formatNumber(value);
    if (this.#isEdited || this.element.value === text) return;
    this.element.value = text;
    if (document.activeElement === this.element) this.element.select();
  }

  #revert() {
    this.#isEdited = false;
    this.show(this.#value);
  }
}

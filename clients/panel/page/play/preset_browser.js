import { button, find, html, onClick, setAttributes, setOptions, setText } from '../widgets/dom.js';
import { Audition, isMadeFrom } from './audition.js';

/** @typedef {import('../model/catalog.js').Preset} Preset */

const KEY_STEPS = new Map([
  ['ArrowLeft', -1], ['ArrowUp', -1], ['ArrowRight', 1], ['ArrowDown', 1],
]);

/** The presets by family: all at once on a wide screen, and a family at a time on a narrow one. */
export class PresetBrowser {
  #synth;
  #audition;
  #family = find('family', HTMLSelectElement);
  #families = find('families', HTMLElement);
  #summary = find('preset-summary', HTMLElement);
  #keep;
  /** @type {Map<Preset, HTMLButtonElement>} */
  #buttons = new Map();
  /** @type {Preset | undefined} */
  #current;

  /** @param {import('../model/synth.js').Synth} synth */
  constructor(synth) {
    this.#synth = synth;
    this.#audition = new Audition(synth);
    synth.catalog.presetsListed.on(() => this.#build());
    this.#family.addEventListener('change', () => this.#openFamily(this.#family.value));
    this.#keep = onClick('keep', () => {
      this.#audition.keep();
      if (this.#current) this.#buttons.get(this.#current)?.focus();
      this.follow();
    });
  }

  follow() {
    const { patch, instrument, catalog } = this.#synth;
    const trial = this.#audition.onTrial;
    this.#keep.hidden = !trial;
    setText(this.#keep, `Keep ${trial?.name ?? ''}`);

    const current = catalog.presets.find((preset) => instrument && isMadeFrom(instrument, preset));
    const instruments = [...patch.instruments.values()];
    for (const [preset, element] of this.#buttons) {
      setAttributes(element, { 'aria-current': String(preset === current) });
      element.classList.toggle('built', instruments.some((each) => isMadeFrom(each, preset)));
    }
    if (current === this.#current) return;
    this.#current = current;
    this.#describe(current);
    if (current) this.#openFamily(current.family);
  }

  #build() {
    const { presets } = this.#synth.catalog;
    const families = [...new Set(presets.map(({ family }) => family))];
    this.#buttons.clear();
    this.#families.replaceChildren(...families.map((family) => {
      const buttons = presets.filter((preset) => preset.family === family)
        .map((preset, index) => this.#makeButton(preset, index === 0));
      const group = html('div', { role: 'toolbar', 'aria-label': family, 'data-family': family },
        html('h3', { 'aria-hidden': 'true' }, family), html('div', {}, ...buttons));
      group.addEventListener('keydown', (event) => {
        const step = KEY_STEPS.get(event.key);
        if (!step) return;
        event.preventDefault();
        buttons[buttons.findIndex((each) => each === event.target) + step]?.focus();
      });
      return group;
    }));
    setOptions(this.#family, families.map((family) => [family, family]), this.#family.value);
    this.#openFamily(this.#family.value || families[0]);
  }

  /**
   * @param {Preset} preset
   * @param {boolean} isFirst Tab stops once in each family, and the arrows go on from there.
   */
  #makeButton(preset, isFirst) {
    const element = button(preset.name, async () => {
      setText(find('preset-refusal', HTMLElement), await this.#audition.choose(preset));
      this.follow();
    }, { 'data-preset': preset.name, 'aria-description': preset.summary });
    element.tabIndex = isFirst ? 0 : -1;
    for (const start of ['mouseenter', 'focus']) {
      element.addEventListener(start, () => this.#describe(preset));
    }
    for (const end of ['mouseleave', 'blur']) {
      element.addEventListener(end, () => this.#describe(this.#current));
    }
    this.#buttons.set(preset, element);
    return element;
  }

  /** @param {Preset | undefined} preset */
  #describe(preset) {
    this.#summary.replaceChildren(html('b', {}, preset?.name ?? ''), ' ', preset?.summary ?? '');
  }

  /** @param {string} family */
  #openFamily(family) {
    this.#family.value = family;
    for (const group of this.#families.children) {
      group.classList.toggle('open', group.getAttribute('data-family') === family);
    }
  }
}

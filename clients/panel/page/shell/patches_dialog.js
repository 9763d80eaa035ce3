import { button, find, html, onClick, setText } from '../widgets/dom.js';

/** Saves the whole patch in the server's patch folder, and loads one from there. */
export class PatchesDialog {
  #synth;
  #dialog = find('patches', HTMLDialogElement);
  #name = find('patch-name', HTMLInputElement);
  #refusal = find('patches-refusal', HTMLElement);
  /** @type {string[]} */
  #saved = [];

  /** @param {import('../model/synth.js').Synth} synth */
  constructor(synth) {
    this.#synth = synth;
    onClick('open-patches', () => {
      setText(this.#refusal, '');
      this.#dialog.showModal();
      this.#list('');
    });
    this.#name.addEventListener('input', () => this.#labelSave());
    find('save-form', HTMLFormElement).addEventListener('submit', (event) => {
      event.preventDefault();
      this.#save(this.#name.value.trim());
    });
  }

  #labelSave() {
    const exists = this.#saved.includes(this.#name.value.trim().replace(/\.pole$/, ''));
    setText(find('save', HTMLElement), exists ? 'Replace' : 'Save');
  }

  /** @param {string} news */
  async #list(news) {
    const { reason, names } = await this.#synth.catalog.listSaved();
    if (reason) setText(this.#refusal, reason);
    this.#saved = names;
    find('saved', HTMLElement).replaceChildren(...names.map((name) => html('li', {},
      html('span', {}, name),
      button('Load', () => this.#load(name), { 'aria-label': `Load ${name}` }))));
    const advice = names.length > 0
      ? 'Loading replaces every instrument, and cannot be undone.'
      : 'Nothing is saved yet. A patch holds every instrument, with the maps and the tempo.';
    setText(find('patches-note', HTMLElement), news || advice);
    this.#labelSave();
  }

  /** @param {string} name */
  async #save(name) {
    const reason = await this.#synth.link.ask(['/save', name]);
    setText(this.#refusal, reason);
    await this.#list(reason ? '' : `Saved as “${name}”.`);
  }

  /** @param {string} name */
  async #load(name) {
    const { link, editor, notes } = this.#synth;
    const reason = await link.ask(['/load', name]);
    setText(this.#refusal, reason);
    if (reason) return;
    notes.releaseAll();
    editor.forget();
    this.#name.value = name;
    this.#dialog.close();
  }
}

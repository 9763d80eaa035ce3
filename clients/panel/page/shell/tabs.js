import { find, onClick, setAttributes } from '../widgets/dom.js';

/**
 * @typedef {object} View
 * @property {(moved?: Set<string>) => void} update is called only while it can be seen, with the
 *   inputs that have moved, or with nothing if any may have
 * @property {() => void} leave
 */

/** Shows one view at a time, and names it in the address so that a reload comes back to it. */
export class Tabs {
  #synth;
  #views;
  #name = '';

  /**
   * @param {import('../model/synth.js').Synth} synth
   * @param {Record<string, View>} views by the id of their sections
   */
  constructor(synth, views) {
    this.#synth = synth;
    this.#views = new Map(Object.entries(views));
    const names = [...this.#views.keys()];
    for (const [index, name] of names.entries()) {
      onClick(`${name}-tab`, () => this.open(name)).addEventListener('keydown', ({ key }) => {
        if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
        this.open(names[(index + (key === 'ArrowLeft' ? names.length - 1 : 1)) % names.length]);
      });
    }
    const followAddress = () =>
      this.#show(names.find((name) => `#${name}` === location.hash) ?? names[0]);
    window.addEventListener('hashchange', followAddress);
    document.addEventListener('visibilitychange', () => {
      if (document.hidden) this.#views.get(this.#name)?.leave();
      else this.#update();
    });
    synth.changed.on((moved) => this.#update(moved));
    followAddress();
  }

  /** @param {string} name */
  open(name) {
    history.replaceState(null, '', `#${name}`);
    this.#show(name);
    find(`${name}-tab`, HTMLElement).focus();
  }

  /** @param {string} name */
  #show(name) {
    if (name === this.#name) return;
    this.#views.get(this.#name)?.leave();
    this.#name = name;
    for (const each of this.#views.keys()) {
      const isShown = each === name;
      find(each, HTMLElement).hidden = !isShown;
      setAttributes(find(`${each}-tab`, HTMLElement), {
        'aria-selected': String(isShown), tabindex: isShown ? 0 : -1,
      });
    }
    document.querySelector('main')?.scrollTo(0, 0);
    this.#update();
  }

  /** @param {Set<string>} [moved] */
  #update(moved) {
    if (!document.hidden && this.#synth.instrument) this.#views.get(this.#name)?.update(moved);
  }
}

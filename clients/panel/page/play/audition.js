import { add, moveMidi, recipeFor, remove, together } from '../model/edits.js';

/** @typedef {import('../model/catalog.js').Preset} Preset */
/** @typedef {import('../model/patch.js').Instrument} Instrument */

/**
 * The server does not record where an instrument came from, so this goes by its name and nodes.
 * @param {Instrument} instrument
 * @param {Preset} preset
 */
export function isMadeFrom({ name, nodes }, preset) {
  return name.replace(/\d+$/, '') === preset.name && preset.nodes.every((node) => nodes.has(node));
}

/**
 * Builds presets to be tried. Each takes the place of the last, so that browsing leaves no litter,
 * but only while nobody has changed that one: then it is somebody's work, and stays.
 */
export class Audition {
  #synth;
  /** @type {{instrument: Instrument, fingerprint: string} | undefined} */
  #trial;

  /** @param {import('../model/synth.js').Synth} synth */
  constructor(synth) {
    this.#synth = synth;
  }

  /** The instrument that the next preset would replace, if there is one. */
  get onTrial() {
    const instrument = this.#trial?.instrument;
    const isThere = instrument && this.#synth.patch.instruments.get(instrument.path) === instrument;
    if (!isThere || this.#fingerprint(instrument.path) !== this.#trial?.fingerprint) this.keep();
    return this.#trial?.instrument;
  }

  keep() {
    this.#trial = undefined;
  }

  /**
   * Turns to the instrument that is made from `preset`, which is built if the patch has none.
   * @param {Preset} preset
   * @returns {Promise<string>} the reason for a refusal
   */
  async choose(preset) {
    const { patch, editor } = this.#synth;
    let path = '';
    let isNew = false;
    // Worked out when its turn comes, as the choice before it may still be on its way.
    const reason = await editor.apply(`choose ${preset.name}`, () => {
      const existing = [...patch.instruments.values()].find((each) => isMadeFrom(each, preset));
      path = existing?.path ?? patch.freePath('', preset.name);
      isNew = !existing;
      this.#synth.choose(path);
      return together(...isNew ? this.#editsToBuild(path, preset) : [])(patch);
    });
    const instrument = patch.instruments.get(path);
    if (isNew && instrument && !reason) {
      this.#trial = { instrument, fingerprint: this.#fingerprint(path) };
    }
    return reason;
  }

  /**
   * @param {string} path
   * @param {Preset} preset
   */
  #editsToBuild(path, preset) {
    const edits = [add(path, 'instrument', 'preset', preset.name)];
    const old = this.onTrial?.path;
    if (!old) return edits;
    const isRouted = this.#synth.patch.routes.some((route) => route.instrument === old);
    return [...edits, ...isRouted ? [moveMidi(old, path)] : [], remove(old)];
  }

  /**
   * All that belongs to an instrument. Its wheel and pressure are only playing, and so is a route
   * from every channel.
   * @param {string} path
   */
  #fingerprint(path) {
    const { patch } = this.#synth;
    const recipe = recipeFor(patch, path);
    return JSON.stringify([
      recipe?.rest.filter(([address]) => !address.startsWith(`${path}/note/`)),
      recipe?.wires,
      patch.maps.filter((map) => `${map.path}/`.startsWith(`${path}/`)),
      patch.routes.filter((route) => route.instrument === path && route.channel !== 0),
    ]);
  }
}

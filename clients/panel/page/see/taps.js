import { setText } from '../widgets/dom.js';

/** @typedef {import('../link/link.js').Link} Link */

/**
 * The page's taps: at most one for a signal and one for a filter. /tap.stop ends both kinds on a
 * path, so they are kept together.
 */
export class Taps {
  #link;
  /** @type {Map<string, {path: string, refusal: HTMLElement}>} by the message that starts them */
  #open = new Map();

  /** @param {Link} link */
  constructor(link) {
    this.#link = link;
    for (const change of [link.online, link.offline]) change.on(() => this.#open.clear());
  }

  /** @param {string} verb */
  pathOf(verb) {
    return this.#open.get(verb)?.path ?? '';
  }

  /**
   * @param {string} verb /tap.signal or /tap.filter
   * @param {string} path '' for no tap
   * @param {HTMLElement} refusal where one is shown
   */
  set(verb, path, refusal) {
    const old = this.pathOf(verb);
    if (path === old || !this.#link.isOnline) return;
    this.#open.set(verb, { path, refusal });
    if (old) this.#link.send(['/tap.stop', old]);
    for (const [kind, tap] of this.#open) {
      if (tap.path && (kind === verb || tap.path === old)) this.#start(kind, tap);
    }
    if (!path) setText(refusal, '');
  }

  /** @type {(verb: string, tap: {path: string, refusal: HTMLElement}) => Promise<void>} */
  async #start(verb, tap) {
    const reason = await this.#link.ask([verb, tap.path]);
    if (this.#open.get(verb) === tap) setText(tap.refusal, reason);
  }
}

import { Signal } from '../link/signal.js';

/** Which input, if any, is waiting for a MIDI knob to move. */
export class Learning {
  path = '';
  changed = new Signal();

  #link;

  /** @param {import('../link/link.js').Link} link */
  constructor(link) {
    this.#link = link;
    link.on('/learned', () => this.#waitFor(''));
    link.offline.on(() => this.#waitFor(''));
  }

  /** @param {string} path */
  async start(path) {
    this.#waitFor(path);
    const reason = await this.#link.ask(['/learn', path]);
    if (reason) this.#waitFor('');
    return reason;
  }

  /** Left waiting, it would take over the next knob that the player touched. */
  cancel() {
    if (!this.path) return;
    this.#link.send(['/learn']);
    this.#waitFor('');
  }

  /** @param {string} path */
  #waitFor(path) {
    this.path = path;
    this.changed.emit();
  }
}

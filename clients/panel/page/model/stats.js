import { rowsOf } from '../link/osc.js';
import { Signal } from '../link/signal.js';

const POLL_MS = 66;
// Counted in polls and not by the clock, so that a browser that was itself held up blames nobody.
const PATIENCE = 60;
const PATIENCE_WHILE_LOADING = 900;

/** The server's meters and counters. Asking for them also shows when the link has gone dead. */
export class Stats {
  changed = new Signal();

  /** @type {Map<string, import('../link/osc.js').Argument>} */
  #values = new Map();
  #unanswered = 0;

  /** @param {import('../link/link.js').Link} link */
  constructor(link) {
    link.on('/stats.reply', (args) => this.#take(args));
    link.offline.on(() => this.#take([]));
    window.setInterval(() => {
      if (!link.isOnline || document.hidden) return;
      if (this.#unanswered++ === 0) link.send(['/stats']);
      if (this.#unanswered > (link.isWaiting ? PATIENCE_WHILE_LOADING : PATIENCE)) link.reconnect();
    }, POLL_MS);
  }

  get rate() {
    return this.number('rate') || 48000;
  }

  /** @param {number} channel from 0 */
  peak(channel) {
    return this.number(`peak${channel + 1}`);
  }

  /** @param {string} name */
  number(name) {
    return Number(this.#values.get(name) ?? 0);
  }

  /** @param {import('../link/osc.js').Argument[]} args */
  #take(args) {
    this.#unanswered = 0;
    this.#values = new Map(rowsOf(args, 2).map(([name, value]) => [String(name), value]));
    this.changed.emit();
  }
}

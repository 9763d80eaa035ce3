import { Signal } from '../link/signal.js';

/** @typedef {{instrument: string, key: number}} Note */

/**
 * The notes that this page holds down. A holder is a finger, a key of the computer, or Hold. The
 * server ends every note of a key at its first release, so that is sent when the last one lets go.
 */
export class Notes {
  velocity = 0.8;
  changed = new Signal();

  #link;
  #target;
  /** @type {Map<string, Note>} by holder */
  #pressed = new Map();
  /** @type {Map<string, Note>} those that Hold keeps, by instrument and key */
  #latched = new Map();
  #isHolding = false;

  /**
   * @param {import('../link/link.js').Link} link
   * @param {import('./patch.js').Patch} patch
   * @param {() => string} target gives the instrument for a new note
   */
  constructor(link, patch, target) {
    this.#link = link;
    this.#target = target;
    link.offline.on(() => this.releaseAll());
    patch.instrumentFreed.on((path) => {
      for (const notes of [this.#pressed, this.#latched]) {
        for (const [id, note] of notes) if (note.instrument === path) notes.delete(id);
      }
      this.changed.emit();
    });
  }

  get isHolding() {
    return this.#isHolding;
  }

  /** @param {boolean} isHolding While it is on, a key sounds until it is pressed again. */
  setHolding(isHolding) {
    this.#isHolding = isHolding;
    if (isHolding) for (const note of this.#pressed.values()) this.#latched.set(idOf(note), note);
    else for (const id of [...this.#latched.keys()]) this.#letGo(this.#latched, id);
    this.changed.emit();
  }

  /** @param {string} instrument */
  keysDownOn(instrument) {
    return new Set(this.#all().filter((note) => note.instrument === instrument).map((n) => n.key));
  }

  /**
   * @param {string} holder
   * @param {number} key
   */
  press(holder, key) {
    if (!this.#link.isOnline) return;
    const note = { instrument: this.#target(), key };
    const id = idOf(note);
    this.#letGo(this.#pressed, holder);
    if (this.#latched.has(id)) {
      this.#letGo(this.#latched, id);
    } else {
      this.#link.send(['/note', note.instrument, key, this.velocity]);
      this.#pressed.set(holder, note);
      if (this.#isHolding) this.#latched.set(id, note);
    }
    this.changed.emit();
  }

  /** @param {string} holder */
  lift(holder) {
    this.#letGo(this.#pressed, holder);
    this.changed.emit();
  }

  /** Lifts every finger and key, but leaves what Hold keeps. */
  liftAll() {
    for (const holder of [...this.#pressed.keys()]) this.lift(holder);
  }

  releaseAll() {
    this.liftAll();
    this.setHolding(false);
  }

  #all() {
    return [...this.#pressed.values(), ...this.#latched.values()];
  }

  /**
   * @param {Map<string, Note>} notes
   * @param {string} id
   */
  #letGo(notes, id) {
    const note = notes.get(id);
    notes.delete(id);
    if (note && !this.#all().some((other) => idOf(other) === idOf(note))) {
      this.#link.send(['/note', note.instrument, note.key, 0]);
    }
  }
}

/** @param {Note} note */
function idOf({ instrument, key }) {
  return `${instrument} ${key}`;
}

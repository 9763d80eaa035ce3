import { Signal } from '../link/signal.js';
import { turn } from './edits.js';

/** @typedef {import('./edits.js').Edit} Edit */
/** @typedef {{key: string, from: number, at: number}} Turn */
/** @typedef {{label: string, edit: Edit, turned?: Turn}} Entry */

const LONGEST_HISTORY = 500;
/** Turns of one knob that follow each other within this time are undone together. */
const SAME_TURN_MS = 700;

/** Carries out edits one at a time, and keeps their history. Each gives its refusal, or ''. */
export class Editor {
  changed = new Signal();

  #link;
  #patch;
  /** @type {Entry[]} */
  #undos = [];
  /** @type {Entry[]} */
  #redos = [];
  #queue = Promise.resolve('');

  /**
   * @param {import('../link/link.js').Link} link
   * @param {import('./patch.js').Patch} patch
   */
  constructor(link, patch) {
    this.#link = link;
    this.#patch = patch;
  }

  get undoLabel() {
    return this.#undos.at(-1)?.label;
  }

  get redoLabel() {
    return this.#redos.at(-1)?.label;
  }

  /**
   * @param {string} label what it does, as in "add osc"
   * @param {Edit} edit
   */
  apply(label, edit) {
    return this.#inTurn(async () => {
      const { reason, inverse } = await this.#run(edit);
      if (inverse) this.#record({ label, edit: inverse });
      return reason;
    });
  }

  /**
   * Notes a turn that has been sent already, as it happened.
   * @param {import('./parameter.js').Parameter} parameter
   * @param {number} from
   * @param {number} to
   */
  recordTurn(parameter, from, to) {
    const turned = { key: parameter.key, from, at: performance.now() };
    const last = this.#undos.at(-1)?.turned;
    if (last?.key === turned.key && turned.at - last.at < SAME_TURN_MS) {
      turned.from = last.from;
      this.#undos.pop();
    }
    const edit = turn(parameter, to, turned.from);
    this.#record({ label: `turn ${parameter.name}`, edit, turned });
  }

  undo() {
    return this.#inTurn(() => this.#step(this.#undos, this.#redos));
  }

  redo() {
    return this.#inTurn(() => this.#step(this.#redos, this.#undos));
  }

  forget() {
    this.#undos.length = 0;
    this.#redos.length = 0;
    this.changed.emit();
  }

  /** @param {() => Promise<string>} job */
  #inTurn(job) {
    this.#queue = this.#queue.then(job, job);
    return this.#queue;
  }

  /** @param {Entry} entry */
  #record(entry) {
    if (this.#undos.push(entry) > LONGEST_HISTORY) this.#undos.shift();
    this.#redos.length = 0;
    this.changed.emit();
  }

  /**
   * A step that the server refuses is dropped, or it would bar the way to those before it.
   * @param {Entry[]} from
   * @param {Entry[]} to
   */
  async #step(from, to) {
    const entry = from.pop();
    if (!entry) return '';
    const { reason, inverse } = await this.#run(entry.edit);
    if (inverse) to.push({ label: entry.label, edit: inverse });
    else if (!this.#link.isOnline) from.push(entry);
    this.changed.emit();
    return reason;
  }

  /**
   * @param {Edit} edit
   * @returns {Promise<{reason: string, inverse?: Edit}>} No inverse if it changed nothing.
   */
  async #run(edit) {
    const { stages, inverse } = edit(this.#patch);
    for (const [index, stage] of stages.entries()) {
      const reason = await this.#link.ask(...stage);
      if (!reason) continue;
      if (index > 0) await this.#takeBack(inverse);
      return { reason };
    }
    return stages.length > 0 ? { reason: '', inverse } : { reason: '' };
  }

  /**
   * Undoes an edit that stopped half-way. What it never did is refused, which does no harm.
   * @param {Edit} inverse
   */
  async #takeBack(inverse) {
    const { stages } = inverse(this.#patch);
    for (const stage of stages) await this.#link.ask(...stage);
  }
}

import { Link } from '../link/link.js';
import { Signal } from '../link/signal.js';
import { Catalog } from './catalog.js';
import { Editor } from './editor.js';
import { Learning } from './learning.js';
import { Notes } from './notes.js';
import { Patch } from './patch.js';
import { Stats } from './stats.js';
import { recall, remember } from './storage.js';

/** What plays when there is no instrument, as it does for a MIDI keyboard. */
const FIRST_PRESET = 'keys';

/** The server as the page knows it, and the instrument that the page is turned to. */
export class Synth {
  link = new Link();
  catalog = new Catalog(this.link);
  patch = new Patch(this.link, this.catalog);
  editor = new Editor(this.link, this.patch);
  stats = new Stats(this.link);
  learning = new Learning(this.link);
  notes = new Notes(this.link, this.patch, () => this.played?.path ?? this.#buildFirst());

  /** @type {Signal<Set<string>>} The patch or the choice of instrument, with the moved inputs. */
  changed = new Signal();

  /** @type {string[]} The instruments that were chosen, the latest first. */
  #chosen = [String(recall('instrument'))];
  #isBuildingFirst = false;

  constructor() {
    this.patch.changed.on((moved) => this.changed.emit(moved));
  }

  /** The instrument that the views show. There is none until the server has told its patch. */
  get instrument() {
    return this.#find(() => true) ?? this.played ?? this.patch.instruments.get('/main');
  }

  /** The one that the keys play. /main takes no notes, so they stay with the one before it. */
  get played() {
    const takesNotes = (/** @type {{voices: number}} */ each) => each.voices > 0;
    return this.#find(takesNotes) ?? [...this.patch.instruments.values()].find(takesNotes);
  }

  /** @param {string} path */
  choose(path) {
    this.#chosen = [path, ...this.#chosen.filter((each) => each !== path)];
    remember('instrument', path);
    this.learning.cancel();
    this.changed.emit(new Set());
  }

  /** @param {(instrument: import('./patch.js').Instrument) => boolean} suits */
  #find(suits) {
    return this.#chosen.flatMap((path) => this.patch.instruments.get(path) ?? []).find(suits);
  }

  #buildFirst() {
    const path = `/${FIRST_PRESET}`;
    if (!this.#isBuildingFirst) {
      this.#isBuildingFirst = true;
      this.link.ask(['/new', path, 'instrument', 'preset', FIRST_PRESET]).then(() => {
        this.#isBuildingFirst = false;
      });
    }
    return path;
  }
}

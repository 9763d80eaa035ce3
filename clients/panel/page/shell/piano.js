import { clamp } from '../model/span.js';
import { closest, find, html, setAttributes } from '../widgets/dom.js';
import { keyName } from '../widgets/numbers.js';
import { LETTERS } from './computer_keys.js';

/** In pixels. A finger needs about this much. */
const NARROWEST_KEY = 40;
const WHITE_STEPS = [0, 2, 4, 5, 7, 9, 11];
const MOST_OCTAVES = 7;
const HIGHEST_C = 120;
/** A screen reader clicks a key and cannot hold it. */
const CLICKED_NOTE_MS = 400;

/** @param {EventTarget | null} target */
function keyAt(target) {
  const text = closest(target, '[data-key]')?.dataset.key;
  return text === undefined ? undefined : Number(text);
}

/** The keys on the screen: as many as fit, for any number of fingers. */
export class Piano {
  #element = find('keys', HTMLElement);
  #notes;
  /** @type {Map<number, HTMLElement>} */
  #keys = new Map();
  /** @type {Map<number, number | undefined>} The key under each pointer that is down. */
  #fingers = new Map();
  /** @type {Set<number>} */
  #down = new Set();
  #whites = 0;
  #home = 0;

  /** @param {import('../model/notes.js').Notes} notes */
  constructor(notes) {
    this.#notes = notes;
    new ResizeObserver(([{ contentRect }]) => {
      const whites = clamp(Math.floor(contentRect.width / NARROWEST_KEY), 8, 7 * MOST_OCTAVES + 1);
      if (whites === this.#whites) return;
      this.#whites = whites;
      this.#build();
    }).observe(this.#element);
    this.#listenToPointers();
    this.#listenToKeys();
  }

  /** @param {number} home the C that the computer's keys begin on, which is kept in view */
  moveTo(home) {
    this.#home = home;
    this.#build();
  }

  /** @param {Set<number>} down */
  light(down) {
    this.#down = down;
    for (const [key, element] of this.#keys) {
      setAttributes(element, { 'aria-pressed': String(down.has(key)) });
    }
  }

  #build() {
    const octaves = Math.floor((this.#whites - 1) / 7);
    const lowest = clamp(this.#home - 12 * Math.floor(octaves / 2), 0, HIGHEST_C - 12 * octaves);
    const hadFocus = this.#element.contains(document.activeElement);
    this.#keys.clear();
    for (let place = 0; place < this.#whites; place++) {
      const key = lowest + 12 * Math.floor(place / 7) + WHITE_STEPS[place % 7];
      if (place > 0 && !this.#keys.has(key - 1)) this.#addKey(key - 1, 'black', place);
      this.#addKey(key, 'white', place);
    }
    this.#element.style.setProperty('--whites', String(this.#whites));
    this.#element.replaceChildren(...this.#keys.values());
    if (hadFocus) this.#keys.get(this.#home)?.focus();
    this.light(this.#down);
  }

  /** @type {(key: number, colour: string, place: number) => void} */
  #addKey(key, colour, place) {
    const element = html('button', {
      type: 'button', class: colour, 'data-key': key, tabindex: key === this.#home ? 0 : -1,
      'aria-label': keyName(key).replace('♯', ' sharp '),
    }, html('kbd', {}, LETTERS[key - this.#home] ?? ''), key % 12 === 0 ? keyName(key) : '');
    element.style.setProperty('--place', String(place));
    this.#keys.set(key, element);
  }

  #listenToPointers() {
    const slide = (/** @type {PointerEvent} */ { pointerId, clientX, clientY }) => {
      const key = keyAt(document.elementFromPoint(clientX, clientY));
      if (key === this.#fingers.get(pointerId)) return;
      this.#fingers.set(pointerId, key);
      if (key === undefined) this.#notes.lift(`pointer ${pointerId}`);
      else this.#notes.press(`pointer ${pointerId}`, key);
    };
    this.#element.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      this.#fingers.delete(event.pointerId);
      slide(event);
      this.#element.setPointerCapture(event.pointerId);
      event.preventDefault();
    });
    this.#element.addEventListener('pointermove', (event) => {
      if (this.#fingers.has(event.pointerId)) slide(event);
    });
    for (const end of /** @type {const} */ (['pointerup', 'pointercancel'])) {
      window.addEventListener(end, ({ pointerId }) => {
        if (this.#fingers.delete(pointerId)) this.#notes.lift(`pointer ${pointerId}`);
      });
    }
    window.addEventListener('blur', () => this.#fingers.clear());
    this.#element.addEventListener('contextmenu', (event) => event.preventDefault());
    this.#element.addEventListener('click', ({ target, detail }) => {
      const key = keyAt(target);
      if (key === undefined || detail > 0) return;
      this.#notes.press(`click ${key}`, key);
      window.setTimeout(() => this.#notes.lift(`click ${key}`), CLICKED_NOTE_MS);
    });
  }

  #listenToKeys() {
    const strikes = (/** @type {KeyboardEvent} */ { key }) => key === ' ' || key === 'Enter';
    this.#element.addEventListener('keydown', (event) => {
      const key = keyAt(event.target);
      if (key === undefined) return;
      if (event.key === 'ArrowLeft') this.#keys.get(key - 1)?.focus();
      else if (event.key === 'ArrowRight') this.#keys.get(key + 1)?.focus();
      else if (!strikes(event)) return;
      else if (!event.repeat) this.#notes.press('focus', key);
      event.preventDefault();
    });
    this.#element.addEventListener('keyup', (event) => {
      if (!strikes(event)) return;
      event.preventDefault();
      this.#notes.lift('focus');
    });
    this.#element.addEventListener('focusout', () => this.#notes.lift('focus'));
  }
}

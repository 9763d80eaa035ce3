// The keyboard at the foot of every view, with its octave, velocity and Hold.

import { clamp } from '../model/span.js';
import { recall, remember } from '../model/storage.js';
import { find, onClick, setAttributes, setText } from '../widgets/dom.js';
import { keyName } from '../widgets/numbers.js';
import { listenToComputerKeys } from './computer_keys.js';
import { Piano } from './piano.js';

/** @typedef {import('../model/notes.js').Notes} Notes */

const MIDDLE_C = 60;
const LOWEST_HOME = 12;
const HIGHEST_HOME = 108;

/**
 * A page that is not in front hears of no key coming up, so it must let go by itself.
 * @param {Notes} notes
 */
function releaseOnLeaving(notes) {
  window.addEventListener('blur', () => notes.liftAll());
  window.addEventListener('contextmenu', ({ defaultPrevented }) => {
    if (!defaultPrevented) notes.liftAll();
  });
  window.addEventListener('pagehide', () => notes.releaseAll());
  document.addEventListener('visibilitychange', () => {
    if (document.hidden) notes.releaseAll();
  });
}

/**
 * @param {Notes} notes
 * @returns {(change: number) => void}
 */
function setUpVelocity(notes) {
  const slider = find('velocity', HTMLInputElement);
  const nudge = (/** @type {number} */ change) => {
    slider.valueAsNumber += change;
    notes.velocity = slider.valueAsNumber;
    const share = (notes.velocity - Number(slider.min)) / (1 - Number(slider.min));
    slider.style.setProperty('--to', `${100 * share}%`);
  };
  slider.addEventListener('input', () => nudge(0));
  nudge(0);
  return nudge;
}

function setUpFolding() {
  const keys = find('keys', HTMLElement);
  const fold = (/** @type {boolean} */ isFolded) => {
    keys.hidden = isFolded;
    setAttributes(find('fold', HTMLElement), { 'aria-expanded': String(!isFolded) });
    remember('keys folded', isFolded);
  };
  onClick('fold', () => fold(!keys.hidden));
  fold(recall('keys folded') === true);
}

/** @param {import('../model/synth.js').Synth} synth */
export function setUpDock(synth) {
  const { notes } = synth;
  const piano = new Piano(notes);
  let home = MIDDLE_C;
  const shift = (/** @type {number} */ octaves) => {
    home = clamp(home + 12 * octaves, LOWEST_HOME, HIGHEST_HOME);
    setText(find('octave', HTMLElement), keyName(home));
    piano.moveTo(home);
  };
  shift(0);
  onClick('octave-down', () => shift(-1));
  onClick('octave-up', () => shift(1));
  const nudgeVelocity = setUpVelocity(notes);
  listenToComputerKeys(notes, () => home, {
    KeyZ: () => shift(-1), KeyX: () => shift(1),
    KeyC: () => nudgeVelocity(-0.1), KeyV: () => nudgeVelocity(0.1),
  });

  const hold = onClick('hold', () => notes.setHolding(!notes.isHolding));
  const follow = () => {
    const { played } = synth;
    piano.light(notes.keysDownOn(played?.path ?? ''));
    setAttributes(hold, { 'aria-pressed': String(notes.isHolding) });
    setText(find('played', HTMLElement), played ? `Playing ${played.name}` : '');
  };
  notes.changed.on(follow);
  synth.changed.on(follow);
  setUpFolding();
  releaseOnLeaving(notes);
}

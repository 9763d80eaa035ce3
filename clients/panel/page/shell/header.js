// What is always at hand: the output's level, the tempo and panic.

import { find, onClick, setText } from '../widgets/dom.js';
import { Meter } from '../widgets/meter.js';
import { NumberField } from '../widgets/number_field.js';
import { announce } from './notices.js';

/** @typedef {import('../model/synth.js').Synth} Synth */

const LONGEST_TAP_MS = 2000;
const SHORTEST_TAP_MS = 100;
const TAPS_AVERAGED = 6;

/** @param {Synth} synth */
function setUpTempo({ link, patch }) {
  const set = (/** @type {number} */ tempo) => link.ask(['/tempo', tempo]);
  const field = new NumberField('Tempo in beats a minute', 'bpm', set, announce);
  field.element.inputMode = 'decimal';
  field.rest = find('tap', HTMLElement);
  find('tempo', HTMLElement).prepend(field.element);
  field.element.addEventListener('keydown', async ({ key }) => {
    if (key !== 'ArrowUp' && key !== 'ArrowDown') return;
    announce(await set(Math.round(patch.tempo) + (key === 'ArrowUp' ? 1 : -1)));
  });
  patch.changed.on(() => {
    field.show(patch.tempo);
    setText(find('tempo-measure', HTMLElement), patch.followsMidiClock ? 'MIDI' : 'BPM');
  });

  /** @type {number[]} */
  let taps = [];
  onClick('tap', async () => {
    const now = performance.now();
    const gap = now - (taps.at(-1) ?? -Infinity);
    if (gap < SHORTEST_TAP_MS) return;
    taps = gap > LONGEST_TAP_MS ? [now] : [...taps, now].slice(-TAPS_AVERAGED);
    const beats = taps.length - 1;
    if (beats > 0) announce(await set(Math.round(60000 * beats / (now - taps[0]))));
  });
}

/** @param {Synth} synth */
export function setUpHeader(synth) {
  setUpTempo(synth);
  onClick('panic', () => {
    synth.link.send(['/panic']);
    synth.notes.releaseAll();
  });
  const meters = [new Meter('Left', ''), new Meter('Right', '')];
  find('glance', HTMLElement).append(...meters.map((meter) => meter.element));
  synth.stats.changed.on(() => {
    for (const [index, meter] of meters.entries()) meter.showPeak(synth.stats.peak(index));
  });
}

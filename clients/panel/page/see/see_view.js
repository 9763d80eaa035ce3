import { FilterCard } from './filter_card.js';
import { HealthCard } from './health_card.js';
import { SignalCard } from './signal_card.js';
import { Taps } from './taps.js';

/** The signals and filters of the instrument. It holds taps only while it can be seen. */
export class SeeView {
  #synth;
  #signal;
  #filter;
  /** That of the instrument in view, or 0 while the view is not. */
  #revision = 0;

  /** @param {import('../model/synth.js').Synth} synth */
  constructor(synth) {
    const taps = new Taps(synth.link);
    const health = new HealthCard(synth.stats);
    this.#synth = synth;
    this.#signal = new SignalCard(synth, taps);
    this.#filter = new FilterCard(synth, taps);
    let channels = 0;
    synth.stats.changed.on(() => {
      if (this.#revision === 0) return;
      health.follow();
      if (channels !== synth.stats.number('channels')) this.#show();
      channels = synth.stats.number('channels');
    });
  }

  /** @param {import('../model/patch.js').PatchNode} node is shown when the view is next opened */
  lookAt({ path, unit }) {
    this.#signal.wanted = `${path}/${unit.outputs[0]?.name}`;
    this.#signal.thaw();
    if (unit.isFilter) this.#filter.wanted = this.#signal.wanted;
  }

  update() {
    if (this.#synth.instrument?.revision !== this.#revision) this.#show();
    this.#filter.knobs.follow();
  }

  leave() {
    this.#revision = 0;
    this.#signal.leave();
    this.#filter.leave();
    this.#synth.learning.cancel();
  }

  #show() {
    const { instrument } = this.#synth;
    if (!instrument) return;
    this.#revision = instrument.revision;
    this.#signal.show(instrument);
    this.#filter.show(instrument);
  }
}

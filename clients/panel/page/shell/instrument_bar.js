// The line that chooses the instrument and makes new ones, with undo and redo.

import { add } from '../model/edits.js';
import { find, isTyping, onClick, setAttributes, setOptions, setText } from '../widgets/dom.js';
import { announce } from './notices.js';

/** @typedef {import('../model/synth.js').Synth} Synth */

/** @param {Synth} synth */
function setUpChoice(synth) {
  const select = find('instrument', HTMLSelectElement);
  select.addEventListener('change', () => synth.choose(select.value));
  const isRouted = () => synth.patch.routes.some((it) => it.instrument === synth.instrument?.path);
  const midi = onClick('midi-here', async () => {
    const verb = isRouted() ? '/midi/unroute' : '/midi/select';
    announce(await synth.link.ask([verb, select.value]));
  });
  synth.changed.on(() => {
    const options = [...synth.patch.instruments.values()].map(({ path, name }) => [path, name]);
    setOptions(select, options, synth.instrument?.path ?? '');
    midi.disabled = !synth.instrument?.voices;
    setAttributes(midi, { 'aria-pressed': String(isRouted()) });
  });
}

/** @param {Synth} synth */
function setUpNewInstrument(synth) {
  const dialog = find('instrument-dialog', HTMLDialogElement);
  const name = find('instrument-name', HTMLInputElement);
  const preset = find('instrument-preset', HTMLSelectElement);
  const voices = find('instrument-voices', HTMLInputElement);
  const refusal = find('instrument-refusal', HTMLElement);
  onClick('new-instrument', () => {
    const presets = synth.catalog.presets.map((it) => [it.name, `${it.family}: ${it.name}`]);
    setOptions(preset, [['', 'nothing'], ...presets], '');
    name.value = synth.patch.freePath('', 'synth').slice(1);
    setText(refusal, '');
    dialog.showModal();
    name.select();
  });
  find('instrument-form', HTMLFormElement).addEventListener('submit', async (event) => {
    event.preventDefault();
    const path = `/${name.value.trim().replace(/^\//, '')}`;
    const options = [
      ...preset.value ? ['preset', preset.value] : [],
      ...voices.value ? ['voices', voices.valueAsNumber] : [],
    ];
    const reason = await synth.editor.apply(`add ${path}`, add(path, 'instrument', ...options));
    setText(refusal, reason);
    if (reason) return;
    dialog.close();
    synth.choose(path);
  });
}

/** @param {import('../model/editor.js').Editor} editor */
function setUpHistory(editor) {
  const step = async (/** @type {'undo' | 'redo'} */ way) => {
    const reason = await editor[way]();
    announce(reason && `Could not ${way}: ${reason}`);
  };
  const undo = onClick('undo', () => step('undo'));
  const redo = onClick('redo', () => step('redo'));
  /** @type {(button: HTMLElement, verb: string, label?: string) => void} */
  const describe = (button, verb, label) => {
    const text = label ? `${verb}: ${label}` : verb;
    // A button that was truly disabled would drop the focus at the last step.
    setAttributes(button, { 'aria-disabled': String(!label), 'aria-label': text, title: text });
  };
  const follow = () => {
    describe(undo, 'Undo', editor.undoLabel);
    describe(redo, 'Redo', editor.redoLabel);
  };
  editor.changed.on(follow);
  follow();
  window.addEventListener('keydown', (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || isTyping(event) || !['z', 'y'].includes(key)) return;
    event.preventDefault();
    step(key === 'y' || event.shiftKey ? 'redo' : 'undo');
  });
}

/** @param {Synth} synth */
export function setUpInstrumentBar(synth) {
  setUpChoice(synth);
  setUpNewInstrument(synth);
  setUpHistory(synth.editor);
}

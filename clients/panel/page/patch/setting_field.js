import { helpText, html, refusalLine, setOptions, setText } from '../widgets/dom.js';
import { notANumber, parseNumber } from '../widgets/numbers.js';

/**
 * A line of the inspector for one of a node's settings, of whichever kind its unit describes.
 * @param {import('./bench.js').Bench} bench
 * @param {import('../model/patch.js').PatchNode} node
 * @param {import('../model/catalog.js').SettingSpec} spec
 */
export function settingField(bench, node, { name, kind, choices, help }) {
  const value = String(node.settings.get(name) ?? '');
  const refusal = refusalLine();
  const field = kind === 'choice'
    ? html('select')
    : html('input', { type: 'text', value, autocapitalize: 'off', spellcheck: 'false' });
  field.dataset.focus = `setting ${name}`;
  if (field instanceof HTMLSelectElement) setOptions(field, choices.map((it) => [it, it]), value);

  const report = (/** @type {string} */ reason) => {
    setText(refusal, reason);
    // Typed text stays, to be corrected.
    if (reason && kind === 'choice') field.value = value;
  };
  field.addEventListener('change', () => {
    const given = kind === 'number' ? parseNumber(field.value) : field.value.trim();
    if (given === undefined) report(notANumber(field.value));
    else bench.changeSetting(node, name, given, report);
  });
  return html('div', { class: 'entry', 'data-setting': name },
    html('label', { class: 'setting' }, html('span', { class: 'name' }, name), field),
    refusal, html('p', { class: 'hint' }, ...helpText(help)));
}

// Two rows of the computer's keyboard as piano keys. They go by place, so they suit any layout.

import { isTyping } from '../widgets/dom.js';

/** The keys from C upwards, as an English keyboard labels them. */
export const LETTERS = [...'AWSEDFTGYHUJKOLP;'];
const CODES = LETTERS.map((letter) => (letter === ';' ? 'Semicolon' : `Key${letter}`));

/**
 * @param {import('../model/notes.js').Notes} notes
 * @param {() => number} home gives the key of the first letter
 * @param {Record<string, () => void>} actions for other keys, by their codes
 */
export function listenToComputerKeys(notes, home, actions) {
  const liftAll = () => CODES.forEach((code) => notes.lift(code));
  window.addEventListener('keydown', (event) => {
    // macOS tells of no key that comes up while Command is down.
    if (event.key === 'Meta') liftAll();
    if (event.ctrlKey || event.metaKey || event.altKey || isTyping(event)) return;
    const step = CODES.indexOf(event.code);
    if (step < 0 && !(event.code in actions)) return;
    event.preventDefault();
    if (event.repeat) return;
    if (step < 0) actions[event.code]();
    else notes.press(event.code, home() + step);
  });
  window.addEventListener('keyup', ({ code }) => {
    if (CODES.includes(code)) notes.lift(code);
  });
}

// The lines under the header: the state of the connection, and messages with no place of their own.

import { find, onClick, setText } from '../widgets/dom.js';

const MESSAGE_MS = 12000;
let fading = 0;

/** @param {string} text '' takes the message away */
export function announce(text) {
  setText(find('message-text', HTMLElement), text);
  find('message', HTMLElement).classList.toggle('shown', text !== '');
  window.clearTimeout(fading);
  if (text) fading = window.setTimeout(() => announce(''), MESSAGE_MS);
}

/** @param {import('../link/link.js').Link} link */
export function setUpNotices(link) {
  const showConnection = (/** @type {string} */ trouble) => {
    setText(find('connection', HTMLElement), trouble);
    document.body.classList.toggle('offline', trouble !== '');
    announce('');
  };
  link.online.on(() => showConnection(''));
  link.offline.on(showConnection);
  link.refused.on(announce);
  link.on('/warning', ([text]) => announce(String(text)));
  onClick('dismiss', () => announce(''));
}

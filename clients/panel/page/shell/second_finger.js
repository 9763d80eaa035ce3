import { closest } from '../widgets/dom.js';

/**
 * A browser makes no click of a tap while another finger is down. But one hand is often on the
 * keys when the other goes for Hold, a preset or Panic.
 */
export function letSecondFingerClick() {
  window.addEventListener('touchend', (event) => {
    if (event.touches.length === 0 || !event.cancelable) return;
    for (const { target, clientX, clientY } of event.changedTouches) {
      const pressed = closest(target, 'button:not([data-key])');
      const isStillOver = pressed?.contains(document.elementFromPoint(clientX, clientY));
      if (!isStillOver || !(pressed instanceof HTMLElement)) continue;
      event.preventDefault(); // in case this browser would click too
      pressed.click();
    }
  });
}

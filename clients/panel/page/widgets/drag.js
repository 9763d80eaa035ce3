/** A fast mouse reports a thousand times a second, which is more than an ear needs. */
const SHORTEST_STEP_MS = 4;
/** How much slower a drag is with Shift. */
const FINE = 10;

/**
 * Follows the pointer that presses an element, whatever other pointers do meanwhile.
 * @param {HTMLElement} element
 * @param {object} hand
 * @param {(event: PointerEvent) => void} hand.start
 * @param {(right: number, up: number) => void} hand.move by pixels since the last call
 * @param {() => void} hand.end
 */
export function followDrags(element, { start, move, end }) {
  /** @type {PointerEvent | undefined} */
  let last;
  element.addEventListener('pointerdown', (event) => {
    if (last || event.button !== 0) return;
    last = event;
    element.setPointerCapture(event.pointerId);
    event.preventDefault();
    start(event);
  });

  const step = (/** @type {Event} */ event) => {
    if (!(event instanceof PointerEvent) || event.pointerId !== last?.pointerId) return;
    const leastMs = event.type === 'pointermove' ? 0 : SHORTEST_STEP_MS;
    if (event.timeStamp - last.timeStamp < leastMs) return;
    const slowing = event.shiftKey ? FINE : 1;
    const [right, up] = [event.clientX - last.clientX, last.clientY - event.clientY];
    last = event;
    move(right / slowing, up / slowing);
  };
  // pointermove waits for the screen's next frame. Where there are raw updates, they do not.
  element.addEventListener('pointerrawupdate', step);
  element.addEventListener('pointermove', step);

  for (const type of /** @type {const} */ (['pointerup', 'pointercancel', 'lostpointercapture'])) {
    element.addEventListener(type, (event) => {
      if (event.pointerId !== last?.pointerId) return;
      last = undefined;
      end();
    });
  }
}

import { formatHertz, formatNumber } from '../widgets/numbers.js';
import { Screen } from './screen.js';

/** @typedef {number[]} Root Its real and imaginary parts. */
/**
 * A rectangle of the screen, and the part of the plane that it shows.
 * @typedef {{left: number, width: number, centre: number, radius: number}} Pane
 */

const TRAIL_MS = 4000;
const LARGEST_ZOOM = 1024;
const MARK = 4;
/** A pole with less of an imaginary part than this is real. */
const ROUNDING = 1e-9;
const SAME_PLACE = 1e-4;

/**
 * The pole that rings longest for its pitch, with the frequency and Q of its like in the s-plane.
 * @param {Root[]} poles
 * @param {number} rate
 */
function sharpest(poles, rate) {
  return poles.filter(([re, im]) => re > 0 || Math.abs(im) > ROUNDING).map(([re, either]) => {
    const im = Math.abs(either) > ROUNDING ? Math.abs(either) : 0;
    const [decay, angle] = [-Math.log(Math.hypot(re, im)), Math.atan2(im, re)];
    return {
      hertz: (angle || Math.abs(decay)) * rate / (2 * Math.PI),
      q: decay > 0 ? Math.hypot(decay, angle) / (2 * decay) : Infinity,
      distance: Math.hypot(re - 1, im),
    };
  }).sort((a, b) => b.q - a.q || a.distance - b.distance)[0];
}

/**
 * The roots that lie on top of each other, and how many there are of each.
 * @param {Root[]} roots
 * @returns {[Root, number][]}
 */
function repeated(roots) {
  return roots.flatMap((root) => {
    const same = roots.filter(([re, im]) => Math.hypot(re - root[0], im - root[1]) < SAME_PLACE);
    return same.length > 1 && same[0] === root ? [[root, same.length]] : [];
  });
}

/**
 * A filter's poles and zeros, with the trails that the poles leave as it is turned: a root locus,
 * drawn by hand. Audible poles crowd around z = 1, so that part is shown again, magnified.
 */
export class Plane {
  #screen = new Screen('plane', () => this.#paint());
  /** @type {Root[]} */
  #zeros = [];
  /** @type {{poles: Root[], at: number}[]} The latest is last. */
  #trail = [];
  #zoom = 2;
  #rate = 48000;
  #fading = 0;

  forget() {
    this.#trail = [];
    this.show([], [], this.#rate);
  }

  /** @type {(poles: Root[], zeros: Root[], rate: number) => void} */
  show(poles, zeros, rate) {
    const now = performance.now();
    // A pole's trail begins when it leaves a place.
    const left = this.#trail.at(-1);
    if (left) left.at = now;
    this.#trail = [...this.#trail.filter(({ at }) => now - at < TRAIL_MS), { poles, at: now }];
    this.#zeros = zeros;
    this.#rate = rate;
    const pole = sharpest(poles, rate);
    if (pole) this.#adjustZoom(pole.distance);
    const ring = pole?.q === Infinity ? 'rings by itself' : `Q ${formatNumber(pole?.q ?? 0)}`;
    this.#screen.read(pole ? `sharpest pole ${formatHertz(pole.hertz)}, ${ring}` : '');
    this.#screen.refresh();
  }

  /**
   * It changes only when the pole nears the edge or the middle, so that the pole is what moves.
   * @param {number} distance of the sharpest pole from 1
   */
  #adjustZoom(distance) {
    while (this.#zoom > 2 && distance * this.#zoom > 0.95) this.#zoom /= 2;
    while (this.#zoom < LARGEST_ZOOM && distance * this.#zoom < 0.3) this.#zoom *= 2;
  }

  #paint() {
    const screen = this.#screen;
    const { width, height } = screen;
    const side = Math.min(height, width / 2);
    const whole = { left: 0, width: side, centre: side / 2, radius: side / 2 - 12 };
    const radius = this.#zoom * (height / 2 - 8);
    const placeOfOne = side + (width - side) * 0.72;
    const near = { left: side, width: width - side, centre: placeOfOne - radius, radius };
    this.#paintPane(whole);
    this.#paintPane(near);

    const frame = new Path2D();
    const shrink = whole.radius / near.radius;
    const left = whole.centre + (side - near.centre) * shrink;
    frame.rect(left, height / 2 * (1 - shrink), near.width * shrink, height * shrink);
    frame.moveTo(Math.round(side) + 0.5, 0);
    frame.lineTo(Math.round(side) + 0.5, height);
    screen.stroke(frame, screen.colours.axis, 1);
    screen.label(`×${Math.round(1 / shrink)}`, side + 7, 15);
    this.#markFrequencies(near);

    window.clearTimeout(this.#fading);
    if (performance.now() - (this.#trail.at(-2)?.at ?? -Infinity) < TRAIL_MS) {
      this.#fading = window.setTimeout(() => screen.refresh(), 100);
    }
  }

  /** @param {Pane} pane */
  #paintPane({ left, width, centre, radius }) {
    const screen = this.#screen;
    const { pen, height, colours } = screen;
    /** @type {(root: Root) => number[]} */
    const place = ([re, im]) => [centre + re * radius, height / 2 - im * radius];
    pen.save();
    pen.beginPath();
    pen.rect(left, 0, width, height);
    pen.clip();
    screen.across(height / 2);
    screen.down(centre);
    const circle = new Path2D();
    circle.arc(centre, height / 2, radius, 0, 2 * Math.PI);
    screen.stroke(circle, colours.label, 1);

    pen.fillStyle = colours.modulation;
    const now = performance.now();
    for (const { poles, at } of this.#trail.slice(0, -1)) {
      pen.globalAlpha = 0.7 * Math.max(0, 1 - (now - at) / TRAIL_MS);
      for (const [x, y] of poles.map(place)) pen.fillRect(x - 1, y - 1, 2, 2);
    }
    pen.globalAlpha = 1;

    const [rings, crosses] = [new Path2D(), new Path2D()];
    for (const [x, y] of this.#zeros.map(place)) {
      rings.moveTo(x + MARK, y);
      rings.arc(x, y, MARK, 0, 2 * Math.PI);
    }
    for (const [x, y] of this.#trail.at(-1)?.poles.map(place) ?? []) {
      for (const lean of [MARK, -MARK]) {
        crosses.moveTo(x - MARK, y - lean);
        crosses.lineTo(x + MARK, y + lean);
      }
    }
    screen.stroke(rings, colours.text, 1.25);
    screen.stroke(crosses, colours.modulation, 2);
    for (const [root, count] of repeated(this.#zeros)) {
      const [x, y] = place(root);
      screen.label(String(count), x + MARK + 2, y - MARK);
    }
    pen.restore();
  }

  /**
   * A frequency is a place on the unit circle.
   * @param {Pane} pane
   */
  #markFrequencies({ centre, radius }) {
    const screen = this.#screen;
    let lastY = Infinity;
    for (const hertz of [0, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000]) {
      const angle = 2 * Math.PI * hertz / this.#rate;
      const x = centre + radius * Math.cos(angle);
      const y = screen.height / 2 - radius * Math.sin(angle);
      if (y < 10 || angle > 1) return;
      if (lastY - y < 16) continue;
      lastY = y;
      screen.label(formatHertz(hertz), x + 9, y + 4);
      screen.pen.fillRect(x, y - 0.5, 5, 1);
    }
  }
}

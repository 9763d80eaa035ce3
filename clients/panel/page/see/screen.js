import { find, setText } from '../widgets/dom.js';

const FREQUENCY_LABELS = new Map([[100, '100'], [1000, '1k'], [10000, '10k']]);
export const LOWEST_HERTZ = 20;
/** The pixels at the foot of a plot that are kept for its frequencies. */
const FOOT = 18;

/** A canvas with a caption. It is as sharp as the display, and painted at most once a frame. */
export class Screen {
  width = 0;
  height = 0;

  #canvas;
  #reading;
  #paint;
  #frame = 0;

  /**
   * @param {string} id
   * @param {() => void} paint
   */
  constructor(id, paint) {
    this.#canvas = find(id, HTMLCanvasElement);
    this.#reading = find(`${id}-reading`, HTMLElement);
    this.#paint = paint;
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext('2d'));
    const style = getComputedStyle(this.#canvas);
    const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`).trim();
    this.colours = {
      grid: colour('grid'), axis: colour('line'), label: colour('dim'), text: colour('text'),
      sound: colour('sound'), modulation: colour('modulation'),
    };
    this.font = `11px ${style.fontFamily}`;
    new ResizeObserver(([{ contentRect }]) => {
      ({ width: this.width, height: this.height } = contentRect);
      this.refresh();
    }).observe(this.#canvas);
  }

  refresh() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (this.width === 0 || this.height === 0) return;
      const width = Math.round(this.width * devicePixelRatio);
      const height = Math.round(this.height * devicePixelRatio);
      if (width !== this.#canvas.width || height !== this.#canvas.height) {
        Object.assign(this.#canvas, { width, height });
      }
      this.pen.setTransform(width / this.width, 0, 0, height / this.height, 0, 0);
      this.pen.clearRect(0, 0, this.width, this.height);
      this.pen.font = this.font;
      this.pen.lineJoin = 'bevel';
      this.#paint();
    });
  }

  /** @param {string} text what the picture shows, in numbers */
  read(text) {
    setText(this.#reading, text);
  }

  /**
   * @param {Path2D} path
   * @param {string} colour
   */
  stroke(path, colour, lineWidth = 1.5) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth });
    this.pen.stroke(path);
  }

  /**
   * Draws a curve of levels, which runs from left to right, and tints what is under it.
   * @param {Path2D} path
   * @param {string} colour
   */
  shade(path, colour) {
    const area = new Path2D(path);
    area.lineTo(this.width, this.height);
    area.lineTo(0, this.height);
    const plot = new Path2D();
    plot.rect(0, 0, this.width, this.height - FOOT);
    this.pen.save();
    this.pen.clip(plot);
    this.stroke(path, colour);
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: 0.13 });
    this.pen.fill(area);
    this.pen.restore();
  }

  /** @type {(text: string, x: number, y: number, align?: CanvasTextAlign) => void} */
  label(text, x, y, align = 'left') {
    Object.assign(this.pen, { fillStyle: this.colours.label, textAlign: align });
    this.pen.fillText(text.replace('-', '−'), x, y);
  }

  /** @type {(y: number, text?: string, isAxis?: boolean) => void} */
  across(y, text = '', isAxis = false) {
    this.pen.fillStyle = isAxis ? this.colours.axis : this.colours.grid;
    this.pen.fillRect(0, Math.round(y), this.width, 1);
    if (text) this.label(text, 6, y - 4);
  }

  /** @type {(x: number, text?: string) => void} */
  down(x, text = '') {
    this.pen.fillStyle = text ? this.colours.axis : this.colours.grid;
    this.pen.fillRect(Math.round(x), 0, 1, this.height);
    if (text) this.label(text, x + 4, this.height - 5);
  }

  /**
   * Rules it for decibels against frequency, and gives the place of each.
   * @param {{highest: number, top: number, bottom: number, step: number}} range in Hz and dB
   */
  ruleForLevels({ highest, top, bottom, step }) {
    const octave = this.width / Math.log2(highest / LOWEST_HERTZ);
    const xOf = (/** @type {number} */ hertz) => octave * Math.log2(hertz / LOWEST_HERTZ);
    const decibel = (this.height - FOOT) / (top - bottom);
    const yOf = (/** @type {number} */ level) => Math.min(decibel * (top - level), this.height);
    for (let decade = 10; decade < highest; decade *= 10) {
      for (const hertz of [decade, 2 * decade, 5 * decade].filter((it) => it > LOWEST_HERTZ)) {
        this.down(xOf(hertz), FREQUENCY_LABELS.get(hertz));
      }
    }
    for (let level = Math.ceil(bottom / step + 0.01) * step; level < top; level += step) {
      this.across(yOf(level), level === 0 ? '0 dB' : String(level), level === 0);
    }
    this.across(yOf(bottom));
    return { xOf, yOf };
  }
}

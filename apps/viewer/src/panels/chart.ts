import { el } from '../page/elements.js';
import { svg } from '../page/icons.js';

const SAMPLES = 30;
const HEIGHT = 24;

/** A figure with a small chart of its latest values. */
export class Chart {
  readonly element: HTMLElement;
  readonly #figure = el('dd');
  readonly #line = svg('polyline', {});
  readonly #area = svg('polygon', {});
  readonly #format: (value: number) => string;
  #values: number[] = [];

  constructor(label: string, format: (value: number) => string) {
    this.#format = format;
    const frame = { viewBox: `0 0 ${SAMPLES - 1} ${HEIGHT}`, preserveAspectRatio: 'none', 'aria-hidden': 'true' };
    this.element = el(
      'div',
      { className: 'chart' },
      el('dt', {}, label),
      this.#figure,
      svg('svg', frame, this.#area, this.#line),
    );
  }

  add(value: number): void {
    this.#values = [...this.#values, value].slice(-SAMPLES);
    const top = Math.max(...this.#values) || 1;
    const start = SAMPLES - this.#values.length;
    const points = this.#values
      .map((sample, index) => `${start + index},${HEIGHT - 1 - (sample / top) * (HEIGHT - 3)}`)
      .join(' ');
    this.#line.setAttribute('points', points);
    this.#area.setAttribute('points', `${start},${HEIGHT} ${points} ${SAMPLES - 1},${HEIGHT}`);
    this.#figure.textContent = this.#format(value);
  }
}

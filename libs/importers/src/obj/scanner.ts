import { invalid, quote, type SceneshareError } from '#errors';

const [LF, CR, SPACE, HASH, PLUS, COMMA, MINUS, DOT, SLASH, ZERO, BACKSLASH] = Buffer.from('\n\r #+,-./0\\');
const POWERS = Array.from({ length: 16 }, (_, exponent) => 10 ** exponent);

/** Reads the lines of an OBJ file from its UTF-8 bytes, without making a string of each. */
export class Scanner {
  line = 1;
  /** The digits after the point in the number that was read last. */
  decimals = 0;
  #at = 0;

  constructor(private readonly text: Buffer) {}

  get done(): boolean {
    return this.#at >= this.text.length;
  }

  /** Skips blanks, and says whether the line holds another word. */
  more(): boolean {
    const { text } = this;
    for (; this.#at < text.length; this.#at++) {
      const byte = text[this.#at];
      if (byte === BACKSLASH && (text[this.#at + 1] === LF || text[this.#at + 1] === CR)) {
        this.#at += text[this.#at + 1] === CR && text[this.#at + 2] === LF ? 2 : 1;
        this.line++;
      } else if (byte === 0xc2 && text[this.#at + 1] === 0xa0) this.#at++;
      else if (byte > SPACE) return byte !== HASH;
      else if (byte === LF || byte === CR) return false;
    }
    return false;
  }

  nextLine(): void {
    this.#toLineEnd();
    this.#at += this.text[this.#at] === CR && this.text[this.#at + 1] === LF ? 2 : 1;
    this.line++;
  }

  keyword(): string {
    const { text } = this;
    const start = this.#at;
    while (text[this.#at] > SPACE && text[this.#at] !== 0xc2) this.#at++;
    const length = this.#at - start;
    if (length === 1) return String.fromCharCode(text[start] | 0x20);
    if (length === 2) return String.fromCharCode(text[start] | 0x20, text[start + 1] | 0x20);
    return text.toString('utf8', start, this.#at).toLowerCase();
  }

  /** The rest of the line. A `#` is part of it, as in `Material #25`. */
  rest(): string {
    const start = this.#at;
    this.#toLineEnd();
    return this.text.toString('utf8', start, this.#at).trim();
  }

  /** A decimal comma is taken too, since words are parted by blanks. */
  number(): number {
    if (!this.more()) throw this.error('a number is missing; the file may be truncated');
    const { text } = this;
    const start = this.#at;
    let at = text[start] === MINUS || text[start] === PLUS ? start + 1 : start;
    let [whole, digits, point] = [0, 0, -1];
    for (; ; at++) {
      const digit = text[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        whole = whole * 10 + digit;
        digits++;
      } else if (point < 0 && (text[at] === DOT || text[at] === COMMA)) point = digits;
      else break;
    }
    this.decimals = point < 0 ? 0 : digits - point;
    this.#at = at;
    if (digits > 0 && digits < 16 && !(text[at] > SPACE)) {
      return (text[start] === MINUS ? -whole : whole) / POWERS[this.decimals];
    }
    const word = this.#wordFrom(start);
    const value = /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(word) ? Number(word.replace(',', '.')) : NaN;
    if (!Number.isFinite(value)) throw this.error(`${quote(word)} is not a finite number`);
    return value;
  }

  /** One of `count` elements, counted from 0. A negative index counts back from the latest. */
  index(count: number): number {
    const { text } = this;
    const start = this.#at;
    let at = text[start] === MINUS || text[start] === PLUS ? start + 1 : start;
    let value = 0;
    for (; text[at] >= ZERO && text[at] <= ZERO + 9; at++) value = value * 10 + text[at] - ZERO;
    this.#at = at;
    const ends = !(text[at] > SPACE) || text[at] === SLASH || text[at] === HASH || text[at] === BACKSLASH;
    if (value === 0 || value >= 2 ** 31 || !(ends || text[at] === 0xc2)) {
      throw this.error(`${quote(this.#wordFrom(start))} is not an index; they are whole numbers from 1`);
    }
    if (text[start] !== MINUS) return value - 1;
    if (value > count) throw this.error(`index -${value} is out of range, as only ${count} come before it`);
    return count - value;
  }

  /** The index after a slash, or -1 where there is none. */
  nextIndex(count: number): number {
    if (this.text[this.#at] !== SLASH) return -1;
    const next = this.text[++this.#at];
    return next > SPACE && next !== SLASH ? this.index(count) : -1;
  }

  error(reason: string): SceneshareError {
    return invalid(`line ${this.line}`, reason);
  }

  #wordFrom(start: number): string {
    const { text } = this;
    const ends = (byte: number): boolean => byte === HASH || byte === BACKSLASH || byte === 0xc2;
    while (text[this.#at] > SPACE && !ends(text[this.#at])) this.#at++;
    return text.toString('utf8', start, this.#at);
  }

  #toLineEnd(): void {
    const { text } = this;
    while (this.#at < text.length && text[this.#at] !== LF && text[this.#at] !== CR) this.#at++;
  }
}

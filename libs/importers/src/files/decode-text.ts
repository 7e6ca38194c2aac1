import { isUtf8 } from 'node:buffer';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

const MARKS: readonly [Encoding, readonly number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** Windows-1252 from 0x80 to 0x9F. Some releases of Node decode that code page as Latin-1, which lacks these. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Anything else is read as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const [encoding, body] = encodingOf(bytes);
  if (encoding === 'utf-32le' || encoding === 'utf-32be') return fromUtf32(body, encoding === 'utf-32le');
  if (encoding !== 'utf-8') return new TextDecoder(encoding).decode(body);
  if (isUtf8(body)) return asBuffer(body).toString('utf8');
  // A stray byte, as from pasting, should not garble the words in UTF-8 around it.
  return asBuffer(body)
    .toString('latin1')
    .replace(/[\x80-\xff]+/g, (run) => {
      const sequence = Buffer.from(run, 'latin1');
      if (isUtf8(sequence)) return sequence.toString();
      return run.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
    });
}

/** The same text in UTF-8 without a mark. A file that is so already is not copied. */
export function toUtf8(bytes: Uint8Array): Buffer {
  const [encoding, body] = encodingOf(bytes);
  return encoding === 'utf-8' && isUtf8(body) ? asBuffer(body) : Buffer.from(decodeText(bytes));
}

/** Whether `decodeText` has to guess the code page. */
export function isLegacyText(bytes: Uint8Array): boolean {
  const [encoding, body] = encodingOf(bytes);
  return encoding === 'utf-8' && !isUtf8(body);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

function encodingOf(bytes: Uint8Array): [Encoding, Uint8Array] {
  const marked = MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte));
  if (marked) return [marked[0], bytes.subarray(marked[1].length)];
  // Every format here is mostly ASCII, which in wider encodings leaves zeros in fixed places.
  const start = bytes.subarray(0, 512);
  const zeros = [0, 0, 0, 0];
  start.forEach((byte, at) => (zeros[at % 4] += byte === 0 ? 1 : 0));
  const pattern = zeros.map((count) => (count > start.length / 8 ? '0' : 'x')).join('');
  const unmarked: Partial<Record<string, Encoding>> = {
    x0x0: 'utf-16le',
    '0x0x': 'utf-16be',
    x000: 'utf-32le',
    '000x': 'utf-32be',
  };
  return [unmarked[pattern] ?? 'utf-8', bytes];
}

function fromUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    text += String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd);
  }
  return text;
}

import { quote, SceneshareError } from '#errors';
import type { Draft } from '../draft/draft.js';

const [LF, CR, SPACE, HASH, QUOTE, OPEN, CLOSE, STAR, COMMA, SLASH, ZERO, SEMICOLON] = Buffer.from("\n\r #'()*,/0;");
/** The bytes that matter inside an instance. */
const MARKS = new Uint8Array(256).map((_, byte) => Number("#'()/;".includes(String.fromCharCode(byte))));
/** Instance numbers above this are not followed. */
const LARGEST_ID = 2 ** 28;

/** An escape in a string, or else a backslash that starts none. */
const ESCAPE = /\\(?:\\|S\\(?:''|.)|P[A-I]\\|X\\[\da-fA-F]{2}|X[24]\\(?:[\da-fA-F]{4})+\\X0\\)?/gs;

/**
 * Checks the file's grammar and references, which web-ifc would pass over without a word, and with half a model.
 * It returns the file with its escapes repaired, since web-ifc drops a string such as `C:\Temp`.
 */
export function checkStep(text: Buffer, warn: Draft['warn']): Buffer {
  const lineOf = (at: number): string => {
    let line = 1;
    for (let i = 0; i < at; i++) if (text[i] === LF || (text[i] === CR && text[i + 1] !== LF)) line++;
    return `line ${line}`;
  };
  const broken = (at: number, reason: string): SceneshareError => new SceneshareError('malformed', reason, lineOf(at));
  if (!text.subarray(-4096).includes('END-ISO-10303-21')) {
    throw broken(text.length - 1, 'the file ends without END-ISO-10303-21, so it is truncated');
  }

  let defined = new Uint8Array(1 << 16);
  const awaited: number[] = [];
  const pieces: Buffer[] = [];
  let [start, depth, copied, backslash] = [-1, 0, 0, text.indexOf('\\') >>> 0];
  for (let at = 0; at < text.length; at++) {
    if (start >= 0) at = nextMark(text, at);
    const byte = text[at];
    if (byte <= SPACE) continue;
    if (byte === SLASH && text[at + 1] === STAR) {
      const end = text.indexOf('*/', at + 2);
      if (end < 0) throw broken(at, 'a comment is never closed');
      at = end + 1;
      continue;
    }
    if (start < 0) {
      start = at;
      if (byte !== HASH && text.toString('latin1', at, at + 7) === 'END-ISO') break;
      if (byte !== HASH && !/^(ISO-10303|HEADER|FILE_|DATA|ENDSEC|SECTION_|!)/i.test(wordAt(text, at))) {
        throw broken(at, `${quote(wordAt(text, at))} does not start an instance`);
      }
    }
    if (byte === QUOTE) {
      const opened = at;
      at = endOfString(text, at);
      if (at < 0) throw broken(start, 'a string is not closed where it should be');
      if (backslash < at) {
        for (const { 0: escape, index } of text.toString('latin1', opened, at).matchAll(ESCAPE)) {
          const repaired = repair(escape);
          if (repaired === escape) continue;
          pieces.push(text.subarray(copied, opened + index), Buffer.from(repaired, 'latin1'));
          copied = opened + index + escape.length;
        }
        backslash = text.indexOf('\\', at) >>> 0;
      }
    } else if (byte === OPEN) depth++;
    else if (byte === CLOSE) depth--;
    else if (byte === SEMICOLON) {
      if (depth !== 0) throw broken(start, `the brackets of ${quote(wordAt(text, start))} do not match`);
      start = -1;
    } else if (byte === HASH) {
      const first = at;
      let id = 0;
      for (; text[at + 1] >= ZERO && text[at + 1] <= ZERO + 9; at++) id = id * 10 + text[at + 1] - ZERO;
      if (first !== start && depth === 0) throw broken(start, `${quote(wordAt(text, start))} does not end with ";"`);
      if (id >= LARGEST_ID) continue;
      if (first !== start) {
        if (!defined[id]) awaited.push(id, first);
        continue;
      }
      if (id >= defined.length) defined = Buffer.concat([defined], Math.min(id * 2, LARGEST_ID));
      if (defined[id]) throw broken(start, `#${id} is defined twice`);
      defined[id] = 1;
    }
  }

  const dangling = awaited.flatMap((id, at) => (at % 2 === 0 && !defined[id] ? [at] : []));
  const others = dangling.length > 1 ? `, and ${dangling.length - 1} more references lead nowhere` : '';
  for (const at of dangling.slice(0, 1))
    warn(`${lineOf(awaited[at + 1])}: #${awaited[at]} is not in the file${others}`);
  return pieces.length === 0 ? text : Buffer.concat([...pieces, text.subarray(copied)]);
}

function nextMark(text: Buffer, from: number): number {
  const [marks, last] = [MARKS, text.length - 1];
  let at = from;
  while (at < last && marks[text[at]] === 0) at++;
  return at;
}

/** The place of the quote that closes the one at `opened`, or -1. */
function endOfString(text: Buffer, opened: number): number {
  for (let at = text.indexOf(QUOTE, opened + 1); at >= 0; at = text.indexOf(QUOTE, at + 1)) {
    let next = at + 1;
    while (text[next] <= SPACE) next++;
    if (text[at + 1] === QUOTE) at++;
    else if (text[next] === COMMA || text[next] === CLOSE || text[next] === SLASH) return at;
    else if (text.toString('latin1', at - 3, at) !== '\\S\\') break;
  }
  return -1;
}

function repair(escape: string): string {
  if (escape === '\\') return '\\\\';
  if (escape.startsWith("\\S\\'")) return '\\X\\A7';
  return escape.startsWith('\\X') ? escape.toUpperCase() : escape;
}

function wordAt(text: Buffer, at: number): string {
  return text.toString('utf8', at, at + 60).split(/[(;\r\n]/, 1)[0];
}

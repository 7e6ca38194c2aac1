import { quote, SceneshareError } from '#errors';
import type { Draft } from '../draft/draft.js';

const [LF, CR, SPACE, HASH, QUOTE, OPEN, CLOSE, STAR, SLASH, ZERO, SEMICOLON] = Buffer.from("\n\r #'()*/0;");
/** Instance numbers above this are not followed. */
const LARGEST_ID = 2 ** 28;

/** Checks the file's grammar and references, which web-ifc would pass over without a word, and with half a model. */
export function checkStep(text: Buffer, warn: Draft['warn']): void {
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
  let [start, depth] = [-1, 0];
  for (let at = 0; at < text.length; at++) {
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
      // After \S\ comes one character of any kind.
      do at = text.indexOf(QUOTE, at + 1);
      while (at > 0 && text[at - 2] === 0x53 && text[at - 1] === 0x5c && text[at - 3] === 0x5c && !closes(text, at));
      if (at < 0) throw broken(start, 'a string is never closed');
      if (!closes(text, at)) throw broken(start, 'a string is not closed where it should be');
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
  if (dangling.length === 0) return;
  const others = dangling.length > 1 ? `, and ${dangling.length - 1} more references lead nowhere` : '';
  warn(`${lineOf(awaited[dangling[0] + 1])}: #${awaited[dangling[0]]} is not in the file${others}`);
}

/** Whether what follows the quote at `at` can follow a string, or goes on with it as a doubled quote does. */
function closes(text: Buffer, at: number): boolean {
  const next = text[at + 1];
  return next <= SPACE || next === 0x2c || next === CLOSE || next === QUOTE || next === SLASH;
}

function wordAt(text: Buffer, at: number): string {
  return text.toString('utf8', at, at + 60).split(/[(;\r\n]/, 1)[0];
}

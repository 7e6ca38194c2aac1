import { quote, SceneshareError } from '#errors';
import { asBuffer, decodeText, toUtf8 } from '../files/decode-text.js';

/** A node of an FBX file. Arrays and raw bytes are passed over: only their size is kept. */
export interface FbxRecord {
  name: string;
  /** Object ids do not fit a double, so 64-bit and written numbers stay text. */
  values: (string | number)[];
  children: FbxRecord[];
  /** The bytes that its arrays unpack to, or that it embeds. */
  size: number;
}

const SCALAR_BYTES: Partial<Record<string, number>> = { C: 1, Y: 2, I: 4, F: 4, D: 8, L: 8 };
const ELEMENT_BYTES: Partial<Record<string, number>> = { b: 1, c: 1, i: 4, f: 4, d: 8, l: 8 };
const DEEPEST = 64;

export function isBinaryFbx(bytes: Uint8Array): boolean {
  return asBuffer(bytes).toString('latin1', 0, 18) === 'Kaydara FBX Binary';
}

/** The outline of a binary or ASCII file. assimp keeps to itself the settings, and what is wrong with a file. */
export function readRecords(bytes: Uint8Array): FbxRecord {
  const root: FbxRecord = { name: '', values: [], children: [], size: 0 };
  if (isBinaryFbx(bytes)) readBinary(asBuffer(bytes), root);
  else readAscii(toUtf8(bytes).toString('latin1'), root);
  return root;
}

export function child(record: FbxRecord | undefined, name: string): FbxRecord | undefined {
  return record?.children.find((other) => other.name === name);
}

/** The values of an entry of a record's `Properties70`. */
export function property(record: FbxRecord | undefined, name: string): FbxRecord['values'] {
  return (
    child(record, 'Properties70')
      ?.children.find(({ values }) => values[0] === name)
      ?.values.slice(4) ?? []
  );
}

function readBinary(file: Buffer, root: FbxRecord): void {
  if (file.length < 27) throw malformed('the FBX file is truncated: it ends inside its header');
  const width = file.readUInt32LE(23) >= 7500 ? 8 : 4;
  const offset = (at: number): number => (width === 8 ? Number(file.readBigUInt64LE(at)) : file.readUInt32LE(at));

  const readList = (parent: FbxRecord, start: number, limit: number, depth: number): void => {
    for (let at = start; at < limit || depth === 0;) {
      const nameAt = at + 3 * width + 1;
      if (nameAt > file.length) throw malformed(`the FBX file is truncated: it ends at byte ${file.length}`);
      const end = offset(at);
      if (end === 0) return;
      const valuesAt = nameAt + file[nameAt - 1];
      const record: FbxRecord = { name: file.toString('latin1', nameAt, valuesAt), values: [], children: [], size: 0 };
      const place = `${quote(record.name)} at byte ${at}`;
      if (end > file.length && depth === 0) {
        throw malformed(`the FBX file is truncated: ${place} runs to byte ${end}, but the file has ${file.length}`);
      }
      const childrenAt = valuesAt + offset(at + 2 * width);
      if (
        end > limit ||
        childrenAt > end ||
        depth > DEEPEST ||
        !readValues(file.subarray(valuesAt, childrenAt), record)
      ) {
        throw malformed(`the FBX file is damaged in ${place}`);
      }
      parent.children.push(record);
      readList(record, childrenAt, end, depth + 1);
      at = end;
    }
  };
  readList(root, 27, file.length, 0);
}

function readValues(bytes: Buffer, record: FbxRecord): boolean {
  let at = 0;
  while (at < bytes.length) {
    const type = String.fromCharCode(bytes[at++]);
    const [scalar, element] = [SCALAR_BYTES[type], ELEMENT_BYTES[type]];
    if (at + (scalar ?? (element ? 12 : 4)) > bytes.length) return false;
    if (scalar) {
      if (type === 'L') record.values.push(String(bytes.readBigInt64LE(at)));
      else if (type === 'D') record.values.push(bytes.readDoubleLE(at));
      else record.values.push(type === 'F' ? bytes.readFloatLE(at) : bytes.readIntLE(at, scalar));
      at += scalar;
    } else if (element) {
      record.size += bytes.readUInt32LE(at) * element;
      at += 12 + bytes.readUInt32LE(at + 8);
    } else if (type === 'S' || type === 'R') {
      const content = bytes.subarray(at + 4, (at += 4 + bytes.readUInt32LE(at)));
      if (type === 'R') record.size += content.length;
      // A name is followed by a zero and its class.
      else record.values.push(decodeText(content.includes(0) ? content.subarray(0, content.indexOf(0)) : content));
    } else return false;
  }
  return at === bytes.length;
}

/** `text` holds UTF-8, a byte to a character. */
function readAscii(text: string, root: FbxRecord): void {
  const token = /;[^\r\n]*|"([^"]*)"|([^\s",:;{}]+)(:?)|[{}"]/g;
  const lineOf = (at: number): string => `line ${text.slice(0, at).split(/\r\n?|\n/).length}`;
  const open: [FbxRecord, number][] = [[root, 0]];
  let record = root;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [whole, string, word, colon] = match;
    if (colon) {
      open[open.length - 1][0].children.push((record = { name: word, values: [], children: [], size: 0 }));
      if (word === 'a') token.lastIndex = text.indexOf('}', token.lastIndex) >>> 0;
    } else if (whole === '{') {
      if (open.push([record, match.index]) > DEEPEST) throw malformed('braces nest too deeply', lineOf(match.index));
    } else if (whole === '}') {
      if (open.pop()?.[0] === root && open.length === 0) throw malformed('"}" closes nothing', lineOf(match.index));
    } else if (whole === '"')
      throw malformed('a string is never closed; the file may be truncated', lineOf(match.index));
    else if (word) record.values.push(word);
    else if (string !== undefined && record.name === 'Content') record.size += string.length;
    else if (string !== undefined)
      record.values.push(
        Buffer.from(string, 'latin1')
          .toString()
          .replace(/^\w+::/, ''),
      );
  }
  const [[unclosed, at]] = open.slice(-1);
  if (open.length > 1)
    throw malformed(`${quote(unclosed.name)} is never closed; the file may be truncated`, lineOf(at));
}

function malformed(reason: string, field?: string): SceneshareError {
  return new SceneshareError('malformed', reason, field);
}

import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';
import { invalid, quote, SceneshareError } from '#errors';
import type { Limits } from '../limits.js';
import { asBuffer } from './decode-text.js';

/** Files by path, each unpacked when it is first asked for. */
export type Archive = ReadonlyMap<string, () => Uint8Array>;

interface Entry {
  name: string;
  flags: number;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;
/** The upper half of code page 437, in which Windows writes names. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0';

/** Opens a zip in memory. zlib does the unpacking, because it stops at the declared size and can check the result. */
export function openZip(bytes: Uint8Array, limits: Limits): Archive {
  const zip = asBuffer(bytes);
  const files = new Map<string, () => Uint8Array>();
  for (const entry of readDirectory(zip)) {
    const path = posix.normalize(entry.name.replaceAll('\\', '/'));
    if (/^(\.\.(\/|$)|\/|[a-z]:\/)/i.test(path)) {
      throw invalid(undefined, `the zip's entry ${quote(entry.name)} points outside the archive`);
    }
    if (path.endsWith('/') || /(^|\/)(__MACOSX\/|\._)/.test(path)) continue;
    limits.expand(entry.size, `the zip, at ${quote(path)},`);
    let content: Uint8Array | undefined;
    files.set(path, () => (content ??= unpack(zip, entry)));
  }
  return files;
}

function readDirectory(zip: Buffer): Entry[] {
  const end = zip.lastIndexOf('PK\x05\x06', -22, 'latin1');
  if (end < 0) throw damaged('its list of files is missing, so it may be truncated');
  try {
    const wide = end >= 20 && zip.toString('latin1', end - 20, end - 16) === 'PK\x06\x07';
    const wideEnd = wide ? readWide(zip, end - 12) : 0;
    const count = wide ? readWide(zip, wideEnd + 32) : zip.readUInt16LE(end + 10);
    let at = wide ? readWide(zip, wideEnd + 48) : zip.readUInt32LE(end + 16);
    const entries: Entry[] = [];
    while (entries.length < count) {
      if (zip.toString('latin1', at, at + 4) !== 'PK\x01\x02') throw new RangeError('not an entry');
      entries.push(readEntry(zip, at));
      at += 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    }
    return entries;
  } catch {
    throw damaged('its list of files cannot be read');
  }
}

function readEntry(zip: Buffer, at: number): Entry {
  const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
  const name = zip.subarray(at + 46, nameEnd);
  const entry: Entry = {
    name: isUtf8(name) ? name.toString() : Array.from(name, (b) => CP437[b - 128] ?? String.fromCharCode(b)).join(''),
    flags: zip.readUInt16LE(at + 8),
    method: zip.readUInt16LE(at + 10),
    checksum: zip.readUInt32LE(at + 16),
    packedSize: zip.readUInt32LE(at + 20),
    size: zip.readUInt32LE(at + 24),
    offset: zip.readUInt32LE(at + 42),
  };
  const extrasEnd = nameEnd + zip.readUInt16LE(at + 30);
  for (let extra = nameEnd; extra + 4 <= extrasEnd; extra += 4 + zip.readUInt16LE(extra + 2)) {
    const kind = zip.readUInt16LE(extra);
    if (kind === 0x7075) entry.name = zip.toString('utf8', extra + 9, extra + 4 + zip.readUInt16LE(extra + 2));
    if (kind !== 1) continue;
    const fields = (['size', 'packedSize', 'offset'] as const).filter((field) => entry[field] === IN_ZIP64);
    fields.forEach((field, index) => (entry[field] = readWide(zip, extra + 4 + index * 8)));
  }
  return entry;
}

function unpack(zip: Buffer, { name, flags, method, checksum, size, packedSize, offset }: Entry): Uint8Array {
  if (flags & 1 || (method !== STORED && method !== DEFLATED)) {
    const cause = flags & 1 ? 'has a password' : `uses compression method ${method}`;
    throw new SceneshareError('unsupported', `${quote(name)} in the zip ${cause}; make a plain zip with Deflate`);
  }
  let content: Uint8Array;
  try {
    const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
    const packed = zip.subarray(start, start + packedSize);
    content = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size || 1 });
  } catch {
    throw damaged(`${quote(name)} does not unpack to the ${size} bytes that it declares`);
  }
  if (content.length !== size || crc32(content) !== checksum) throw damaged(`${quote(name)} fails its checksum`);
  return content;
}

function readWide(zip: Buffer, at: number): number {
  return Number(zip.readBigUInt64LE(at));
}

function damaged(cause: string): SceneshareError {
  return new SceneshareError('malformed', `the zip is damaged: ${cause}`);
}

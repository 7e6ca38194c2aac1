import { decodeText } from '../files/decode-text.js';

export interface MtlMap {
  file: string;
  /** Such as `s` for `-s 2 2`. */
  options: Map<string, string[]>;
}

export interface MtlMaterial {
  name: string;
  /** By keyword, in lower case. */
  values: Map<string, number[]>;
  maps: Map<string, MtlMap>;
}

export interface Mtl {
  materials: MtlMaterial[];
  /** Blender writes linear colours, its own measure of roughness, and normal maps as bump maps. */
  fromBlender: boolean;
  /** What could not be read, each with its line. */
  faults: string[];
}

const MAP = /^(map_\w+|bump|norm|disp|decal|refl)$/;
const NUMERIC = /^(kd|ks|ke|ns|ni|d|tr|pr|pm|ps|pc|pcr|illum)$/;
const OPTION =
  /^-(?:(s|o|t|mm|bm|boost|texres)((?:\s+[-+]?[\d.,]+(?:e[-+]?\d+)?(?=\s)){1,3})|(blendu|blendv|cc|clamp|imfchan|type)\s+(\S+))\s+/i;

export function parseMtl(bytes: Uint8Array): Mtl {
  const text = decodeText(bytes);
  const mtl: Mtl = { materials: [], fromBlender: /^\s*# Blender/.test(text), faults: [] };
  text.split(/\r\n?|\n/).forEach((line, index) => {
    const [first] = line.trim().split(/\s/, 1);
    const [keyword, rest] = [first.toLowerCase(), line.trim().slice(first.length).trim()];
    const material = mtl.materials.at(-1);
    if (keyword === 'newmtl') mtl.materials.push({ name: rest, values: new Map(), maps: new Map() });
    else if (MAP.test(keyword) && rest) material?.maps.set(keyword, parseMap(rest));
    else if (NUMERIC.test(keyword)) {
      const words = rest.split('#', 1)[0].replace('-halo', '').trim().split(/\s+/);
      const numbers = words.map(toNumber);
      if (numbers.every(Number.isFinite)) material?.values.set(keyword, numbers);
      else mtl.faults.push(`line ${index + 1}: ${first} needs numbers`);
    }
  });
  return mtl;
}

export function toNumber(word: string): number {
  const value = word === '' ? NaN : Number(word.replace(',', '.'));
  return Math.abs(value) < 1e9 ? value : NaN;
}

/** One `mtllib` line may name several files, and a name may hold spaces. */
export function libraryNames(line: string): string[] {
  return line
    .split(/(?<=\.mtl"?)\s+/i)
    .map(unquoted)
    .filter((name) => name !== '' && !name.startsWith('#'));
}

function parseMap(text: string): MtlMap {
  const options = new Map<string, string[]>();
  let rest = text;
  for (let match = OPTION.exec(rest); match; match = OPTION.exec(rest)) {
    options.set((match[1] ?? match[3]).toLowerCase(), (match[2] ?? match[4]).trim().split(/\s+/));
    rest = rest.slice(match[0].length);
  }
  // Some programs put the strength after the name.
  return { file: unquoted(rest.replace(/\s-bm [\d.]+$/, '').trim()), options };
}

function unquoted(name: string): string {
  return name.replace(/^"(.*)"$/, '$1');
}

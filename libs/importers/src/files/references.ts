import { externalImages } from '../fbx/outline.js';
import { readRecords } from '../fbx/records.js';
import { splitGltf } from '../gltf/container.js';
import { libraryNames, parseMtl } from '../obj/parse-mtl.js';
import { toUtf8 } from './decode-text.js';
import type { Reference } from './companions.js';
import type { Format } from './recognise.js';

/** The files that a model names. A broken model names none: importing it says what is wrong. */
export function referencesOf(bytes: Uint8Array, format: Format | undefined): Reference[] {
  try {
    if (format === 'obj') return objReferences(bytes);
    if (format === 'fbx') return externalImages(readRecords(bytes)).map((name) => ({ name, use: 'image' }));
    return format === 'gltf' ? gltfReferences(bytes) : [];
  } catch {
    return [];
  }
}

/** The images that a material library names. */
export function imagesOf(library: Uint8Array): Reference[] {
  const maps = parseMtl(library).materials.flatMap((material) => [...material.maps.values()]);
  return [...new Set(maps.map(({ file }) => file))].map((name) => ({ name, use: 'image' }));
}

function objReferences(bytes: Uint8Array): Reference[] {
  const text = toUtf8(bytes);
  const names = new Set<string>();
  for (const keyword of ['mtllib', 'MTLLIB', 'Mtllib']) {
    for (let at = text.indexOf(keyword); at >= 0; at = text.indexOf(keyword, at + 1)) {
      const before = text.toString('utf8', Math.max(at - 64, 0), at);
      const [line] = text.toString('utf8', at + keyword.length, at + 4096).split(/[\r\n]/, 1);
      if (/(^|[\r\n])\s*$/.test(before)) for (const name of libraryNames(line.trim())) names.add(name);
    }
  }
  return [...names].map((name) => ({ name, use: 'materials' }));
}

function gltfReferences(bytes: Uint8Array): Reference[] {
  const json = splitGltf(bytes).json as Partial<Record<'buffers' | 'images', { uri?: unknown }[]>>;
  const named = (list: { uri?: unknown }[] = [], use: Reference['use']): Reference[] =>
    list.flatMap(({ uri }) => (typeof uri === 'string' && !uri.startsWith('data:') ? [{ name: uri, use }] : []));
  return [...named(json.buffers, 'buffer'), ...named(json.images, 'image')];
}

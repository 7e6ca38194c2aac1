import { splitGltf } from '../gltf/container.js';
import type { Reference } from './companions.js';
import type { Format } from './recognise.js';

/** The files that a model names. A broken model names none: importing it says what is wrong. */
export function referencesOf(bytes: Uint8Array, format: Format | undefined): Reference[] {
  try {
    return format === 'gltf' ? gltfReferences(bytes) : [];
  } catch {
    return [];
  }
}

function gltfReferences(bytes: Uint8Array): Reference[] {
  const json = splitGltf(bytes).json as Partial<Record<'buffers' | 'images', { uri?: unknown }[]>>;
  const named = (list: { uri?: unknown }[] = [], use: Reference['use']): Reference[] =>
    list.flatMap(({ uri }) => (typeof uri === 'string' && !uri.startsWith('data:') ? [{ name: uri, use }] : []));
  return [...named(json.buffers, 'buffer'), ...named(json.images, 'image')];
}

import { invalid, quote } from '#errors';
import type { ModelFile } from '../model-file.js';
import { follow, type Gltf, type GltfAccessor } from './schema.js';

const COMPONENT_BYTES = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };
export const COMPONENTS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };

/** The content of a `data:` URL, or of the companion that the URI names. */
export function readUri(file: ModelFile, uri: string, use: 'buffer' | 'image'): Uint8Array | undefined {
  if (uri.startsWith('data:')) return Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64');
  return file.companions.find({ name: uri, use }, file.path)?.bytes;
}

/** Every buffer's bytes, once it is known that all views and accessors lie within them and within the limits. */
export function readBuffers(file: ModelFile, gltf: Gltf, binary: Uint8Array | undefined): Uint8Array[] {
  const buffers: Uint8Array[] = [];
  const load = (at: number, field: string): Uint8Array => {
    const { uri } = follow(gltf.buffers, at, field);
    const bytes = uri ? readUri(file, uri, 'buffer') : at === 0 ? binary : undefined;
    if (bytes) return bytes;
    if (!uri) throw invalid(`buffers[${at}]`, 'has no uri, and the file has no binary chunk for it');
    throw invalid(
      `buffers[${at}].uri`,
      `${quote(uri)} did not come with the model, and no path or URL is ever read; ` +
        'send a GLB, or a zip of the model with its files, as `sceneshare push` does',
    );
  };

  gltf.bufferViews?.forEach((view, at) => {
    const field = `bufferViews[${at}]`;
    const packed = view.extensions?.EXT_meshopt_compression ?? view.extensions?.KHR_meshopt_compression;
    if (packed) {
      follow(gltf.buffers, view.buffer, `${field}.buffer`);
      view.byteLength = packed.count * packed.byteStride;
      view.extensions = { EXT_meshopt_compression: packed };
      file.limits.expand(view.byteLength, field);
    }
    const { buffer, byteOffset = 0, byteLength } = packed ?? view;
    const { length } = (buffers[buffer] ??= load(buffer, `${field}.buffer`));
    if (byteOffset + byteLength <= length) return;
    const { uri = '' } = follow(gltf.buffers, buffer, field);
    const name = uri && !uri.startsWith('data:') ? quote(uri) : `buffers[${buffer}]`;
    throw invalid(field, `ends at byte ${byteOffset + byteLength}, but ${name} has ${length}; it may be truncated`);
  });
  gltf.accessors?.forEach((accessor, at) => checkAccessor(file, gltf, accessor, `accessors[${at}]`));
  return buffers;
}

function checkAccessor(file: ModelFile, gltf: Gltf, accessor: GltfAccessor, field: string): void {
  const { count, sparse } = accessor;
  const size = COMPONENTS[accessor.type] * COMPONENT_BYTES[accessor.componentType];
  const fits = (place: Partial<GltfAccessor>, elements: number, elementSize: number, where: string): void => {
    if (place.bufferView === undefined) return;
    const { byteLength, byteStride = elementSize } = follow(gltf.bufferViews, place.bufferView, `${where}.bufferView`);
    if (byteStride < elementSize) throw invalid(where, `its elements of ${elementSize} bytes overlap in their view`);
    const end = (place.byteOffset ?? 0) + (elements - 1) * byteStride + elementSize;
    if (end > byteLength)
      throw invalid(where, `${elements} elements need ${end} bytes, but its view has ${byteLength}`);
  };
  fits(accessor, count, size, field);
  if (sparse) {
    // The library would take a missing offset from the accessor.
    sparse.indices.byteOffset ??= 0;
    sparse.values.byteOffset ??= 0;
    fits(sparse.indices, sparse.count, COMPONENT_BYTES[sparse.indices.componentType], `${field}.sparse.indices`);
    fits(sparse.values, sparse.count, size, `${field}.sparse.values`);
  }
  file.limits.expand(count * size, field);
}

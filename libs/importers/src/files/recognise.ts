import { asBuffer, decodeText, toUtf8 } from './decode-text.js';

export type ModelFormat = 'gltf' | 'obj' | 'ifc' | 'fbx';
/** `gltf` includes GLB. `snapshot` is any JSON object that is not glTF. */
export type Format = ModelFormat | 'zip' | 'snapshot';

const FORMAT_OF_EXTENSION = new Map<string, Format>([
  ['.gltf', 'gltf'],
  ['.glb', 'gltf'],
  ['.ifc', 'ifc'],
  ['.fbx', 'fbx'],
  ['.obj', 'obj'],
  ['.zip', 'zip'],
  ['.ifczip', 'zip'],
]);

/** The extensions of the files that `importModel` reads, in lower case and with the dot. */
export const MODEL_EXTENSIONS: readonly string[] = [...FORMAT_OF_EXTENSION.keys()];

const HEAD_BYTES = 1 << 16;

/** Says what a file is from its content. The name decides only where the content cannot, as in a truncated file. */
export function recognise(bytes: Uint8Array, fileName = ''): Format | undefined {
  const magic = asBuffer(bytes).toString('latin1', 0, 18);
  if (magic.startsWith('glTF')) return 'gltf';
  if (magic.startsWith('PK\x03\x04') || magic.startsWith('PK\x05\x06')) return 'zip';
  if (magic === 'Kaydara FBX Binary') return 'fbx';

  const named = formatOfName(fileName);
  const head = headOf(bytes);
  if (head.includes('\0')) return undefined;
  if (head.startsWith('{')) return (isGltfJson(bytes) ?? named === 'gltf') ? 'gltf' : 'snapshot';
  if (/^ISO-10303-21\s*;/m.test(head)) return /FILE_SCHEMA[\s(]*'(?!IFC)/i.test(head) ? undefined : 'ifc';
  if (/^; FBX \d|^FBXHeaderExtension:/m.test(head)) return 'fbx';
  if (/^[ \t]*(v[ \t]+[-+.\d]\S*[ \t]+[-+.\d]|mtllib[ \t]+\S)/m.test(head)) return 'obj';
  return named === 'obj' && /^(#|(v[nt]?|[fgos]|usemtl)\s)/i.test(head) ? 'obj' : undefined;
}

export function formatOfName(fileName: string): Format | undefined {
  return FORMAT_OF_EXTENSION.get(extensionOf(fileName));
}

export function extensionOf(fileName: string): string {
  return /\.[^./\\]+$/.exec(fileName)?.[0].toLowerCase() ?? '';
}

/** The start of a file as text. */
export function headOf(bytes: Uint8Array): string {
  return decodeText(bytes.subarray(0, HEAD_BYTES)).trimStart();
}

const GLTF_KEYS = new Set(['asset', 'accessors', 'bufferViews', 'buffers', 'nodes', 'scenes', 'extensionsUsed']);
const SNAPSHOT_KEYS = new Set(['snappers', 'put', 'move', 'remove']);

/** Looks at the outermost keys, up to the first that only one of the two has. Undefined when the JSON breaks off. */
function isGltfJson(bytes: Uint8Array): boolean | undefined {
  const text = bytes[0] === 0x7b && bytes[1] !== 0 ? asBuffer(bytes) : toUtf8(bytes);
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const byte = text[at];
    if (byte === 0x7b || byte === 0x5b) depth++;
    else if ((byte === 0x7d || byte === 0x5d) && --depth === 0) return false;
    else if (byte === 0x22) {
      const start = at + 1;
      for (at++; at < text.length && text[at] !== 0x22; at++) if (text[at] === 0x5c) at++;
      if (depth !== 1 || at - start > 16) continue;
      const key = text.toString('latin1', start, at);
      if (GLTF_KEYS.has(key)) return true;
      if (SNAPSHOT_KEYS.has(key)) return false;
      // Both have meshes, but only a snapshot keeps them by key. This spares reading through them.
      if (key === 'meshes' && /^"\s*:\s*\{/.test(text.toString('latin1', at, at + 16))) return false;
    }
  }
  return undefined;
}

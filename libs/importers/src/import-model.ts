import { invalid, quote } from '#errors';
import { toUnit } from '#geometry';
import type { Draft } from './draft/draft.js';
import { Companions, folded } from './files/companions.js';
import { formatOfName, recognise, type ModelFormat } from './files/recognise.js';
import { knownUnreadable, unreadable } from './files/unreadable.js';
import { openZip, type Archive } from './files/zip.js';
import type { ImportOptions, ImportResult } from './importer.js';
import { Limits } from './limits.js';
import type { ModelFile } from './model-file.js';

/** Each loads its library on first use. */
const READERS: Record<ModelFormat, (file: ModelFile) => Promise<Draft>> = {
  fbx: async (file) => (await import('./fbx/read-fbx.js')).readFbx(file),
  gltf: async (file) => (await import('./gltf/read-gltf.js')).readGltf(file),
  ifc: async (file) => (await import('./ifc/read-ifc.js')).readIfc(file),
  obj: async (file) => (await import('./obj/read-obj.js')).readObj(file),
};

/** Turns a model file, or a zip of one with its companions, into a snapshot. It reads no path and no URL. */
export async function importModel(bytes: Uint8Array, options: ImportOptions = {}): Promise<ImportResult> {
  checkOptions(options);
  options.onProgress?.(0, 'reading');
  const file = openModel(bytes, options);
  const format = recognise(file.bytes, file.path);
  if (format === 'snapshot') throw invalid(undefined, 'the file is JSON, but not glTF: it has no "asset"');
  const read = format && format !== 'zip' && READERS[format];
  if (!read) throw unreadable(file.bytes, file.path);
  const draft = await read(file);
  options.onProgress?.(0.9, 'naming');
  const result = (await import('./draft/finish.js')).finish(draft);
  options.onProgress?.(1, 'done');
  return result;
}

function checkOptions({ up, unit, group }: ImportOptions): void {
  if (unit !== undefined) toUnit(unit);
  if (up !== undefined && up !== 'y' && up !== 'z') throw invalid('up', `${quote(String(up))} is not one of y, z`);
  if (group !== undefined && group !== 'nodes' && group !== 'file') {
    throw invalid('group', `${quote(String(group))} is not one of nodes, file`);
  }
}

function openModel(bytes: Uint8Array, options: ImportOptions): ModelFile {
  const limits = new Limits(options);
  const name = options.fileName?.replaceAll('\\', '/') ?? '';
  if (recognise(bytes.subarray(0, 4)) !== 'zip') {
    return { bytes, path: name, companions: new Companions(), options, limits };
  }
  const archive = openZip(bytes, limits);
  const [path, read] = chooseModel(archive, name);
  return { bytes: read(), path, companions: new Companions(archive), options, limits };
}

function chooseModel(archive: Archive, name: string): [string, () => Uint8Array] {
  const files = [...archive];
  const exact = files.find(([path]) => path === name);
  if (exact) return exact;
  const isModel = (format: string | undefined): boolean => format !== undefined && Object.hasOwn(READERS, format);
  let models = files.filter(([path]) => isModel(formatOfName(path)));
  if (models.length === 0) models = files.filter(([, read]) => isModel(recognise(read())));
  const named = models.filter(([path]) => `/${folded(path)}`.endsWith(`/${folded(name)}`));
  if (named.length === 1) return named[0];
  if (models.length === 1) return models[0];

  if (models.length === 0) {
    // Several programs' own files are zips, and people zip drawings.
    const nothing = new Uint8Array();
    const known = [name, ...archive.keys()].map((path) => knownUnreadable(nothing, path)).find(Boolean);
    throw known ?? invalid(undefined, 'the zip holds no glTF, GLB, IFC, FBX or OBJ file');
  }
  const list = models.slice(0, 20).map(([path]) => quote(path));
  const more = models.length > list.length ? ', …' : '';
  throw invalid(
    undefined,
    `the zip holds ${models.length} models; name one as the file name: ${list.join(', ')}${more}`,
  );
}

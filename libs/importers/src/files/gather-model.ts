import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, parse, posix, relative, resolve, sep } from 'node:path';
import { quote } from '#errors';
import { imageTypeOf } from '#geometry';
import { folded, spellingsOf, type Reference } from './companions.js';
import { extensionOf, recognise } from './recognise.js';
import { imagesOf, referencesOf } from './references.js';

export interface GatheredModel {
  /** The file itself, or an uncompressed zip of it and its companions. */
  bytes: Uint8Array;
  /** The model's name, or its path inside the zip. */
  fileName: string;
  /** The absolute paths whose change would change the result, missing companions included. */
  files: string[];
  /** Companions that exist and were not gathered. The import names those that are missing. */
  warnings: string[];
}

/** Reads a local model with the files that it names, each only if it is what the model uses it as. */
export async function gatherModel(path: string): Promise<GatheredModel> {
  const main = resolve(path);
  const bytes = await readFile(main);
  const gathered = new Map<string, Uint8Array>([[main, bytes]]);
  const files = new Set([main]);
  const warnings = new Set<string>();

  const gather = async (reference: Reference, from: string): Promise<void> => {
    const places = placesFor(reference, [dirname(from), dirname(main)], parse(main).name);
    const found = await firstFile(places);
    if (!found) return places.forEach((place) => files.add(place));
    files.add(found);
    if (gathered.has(found)) return;
    const content = await readAs(reference.use, found, dirname(main));
    if (typeof content === 'string') return void warnings.add(`${quote(reference.name)} was not sent: ${content}`);
    gathered.set(found, content);
    if (reference.use === 'materials') for (const image of imagesOf(content)) await gather(image, found);
  };
  for (const reference of referencesOf(bytes, recognise(bytes, main))) await gather(reference, main);

  const packed = gathered.size > 1 ? await pack(gathered, main) : { bytes, fileName: basename(main) };
  return { ...packed, files: [...files], warnings: [...warnings] };
}

/** Where the name points, then where a file ends up when a model is moved from the machine that wrote it. */
function placesFor({ name, use }: Reference, folders: string[], modelName: string): string[] {
  // Opening a network path would make Windows sign in to the host that the model names.
  const spellings = spellingsOf(name).reverse();
  const local = spellings.filter((path) => !path.startsWith('//') && (sep === '\\' || !/^\/?[a-z]:/i.test(path)));
  const inside = use === 'image' ? ['.', 'textures', `${modelName}.fbm`] : ['.'];
  const moved = spellings.flatMap((path) => inside.map((folder) => join(folder, posix.basename(path))));
  return [...new Set([...local, ...moved].flatMap((path) => folders.map((folder) => resolve(folder, path))))];
}

async function firstFile(places: readonly string[]): Promise<string | undefined> {
  for (const place of places) {
    const path = await inAnyCase(place);
    if (path && (await stat(path).catch(() => undefined))?.isFile()) return path;
  }
  return undefined;
}

async function inAnyCase(path: string): Promise<string | undefined> {
  if (await stat(path).catch(() => undefined)) return path;
  const folder = dirname(path) === path ? undefined : await inAnyCase(dirname(path));
  if (!folder) return undefined;
  const names = await readdir(folder).catch(() => []);
  const name = names.find((other) => folded(other) === folded(basename(path)));
  return name && join(folder, name);
}

/** The content, or the reason for leaving it. A model from elsewhere must not get private files uploaded. */
async function readAs(use: Reference['use'], path: string, modelFolder: string): Promise<Uint8Array | string> {
  try {
    const real = await realpath(path);
    if (use === 'image') {
      const content = await readFile(real);
      return imageTypeOf(content) ? content : 'it is not a PNG, JPEG or WebP image';
    }
    const extensions = use === 'buffer' ? ['.bin', '.glbin', '.glbuf'] : ['.mtl'];
    if (extensions.includes(extensionOf(real))) return await readFile(real);
    // Any bytes can be a buffer, so only its name and place can vouch for it.
    const beside = dirname(real) === (await realpath(modelFolder));
    if (use === 'buffer' && beside && ['.dat', '.data', '.raw'].includes(extensionOf(real)))
      return await readFile(real);
    return `it is not a ${extensions[0]} file`;
  } catch (error) {
    return `it cannot be read (${(error as NodeJS.ErrnoException).code})`;
  }
}

async function pack(files: Map<string, Uint8Array>, main: string): Promise<{ bytes: Uint8Array; fileName: string }> {
  const { zipSync } = await import('fflate');
  let root = dirname(main);
  for (const path of files.keys()) {
    while (relative(root, path).startsWith(`..${sep}`) && root !== dirname(root)) root = dirname(root);
  }
  const inside = (path: string): string =>
    relative(root, path)
      .replace(/^(\w):/, '$1')
      .replaceAll(sep, '/');
  const entries = Object.fromEntries([...files].map(([path, bytes]) => [inside(path), bytes]));
  // A fixed date gives the same bytes for the same files.
  return { bytes: zipSync(entries, { level: 0, mtime: new Date(2000, 0) }), fileName: inside(main) };
}

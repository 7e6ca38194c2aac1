import { zipSync } from 'fflate';

/** Files by their paths within what was dropped. */
export type Files = Map<string, File>;

export interface Model {
  /** Its path among the files. */
  path: string;
  /** The file itself, or a zip of it with all that may be its companions. */
  read(): Promise<Uint8Array>;
}

const MODEL = /\.(gltf|glb|ifc|ifczip|fbx|obj|zip)$/i;

/** Walks dropped folders. Call it during the drop event, after which the browser empties the transfer. */
export async function filesOf({ items, files }: DataTransfer): Promise<Files> {
  const entries = Array.from(items, (item) => item.webkitGetAsEntry()).filter((entry) => entry !== null);
  if (entries.length === 0) return byName(files);
  const found: Files = new Map();
  for (const entry of entries) await walk(entry, found);
  return found;
}

export function byName(files: FileList): Files {
  return new Map(Array.from(files, (file) => [file.name, file]));
}

async function walk(entry: FileSystemEntry, found: Files): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    found.set(entry.fullPath.slice(1), file);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return;
    for (const child of some) if (!child.name.startsWith('.')) await walk(child, found);
  }
}

/** Where no name gives a model away, the service is sent everything, and looks at the content. */
export function modelsAmong(files: Files): Model[] {
  const named = [...files.keys()].filter((path) => MODEL.test(path));
  const companions = [...files].filter(([path]) => !MODEL.test(path));
  return [...files]
    .filter(([path], index) => (named.length > 0 ? MODEL.test(path) : index === 0))
    .map(([path, file]) => {
      const others = /zip$/i.test(path) ? [] : companions.filter(([other]) => other !== path);
      return { path, read: () => (others.length > 0 ? zip([[path, file], ...others]) : bytesOf(file)) };
    });
}

async function zip(files: [string, File][]): Promise<Uint8Array> {
  const entries = await Promise.all(files.map(async ([path, file]) => [path, await bytesOf(file)] as const));
  return zipSync(Object.fromEntries(entries), { level: 0 });
}

async function bytesOf(file: File): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

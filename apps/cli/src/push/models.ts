import { readdir, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { hashOf } from '#geometry';
import { MODEL_EXTENSIONS } from '#importers';
import { DEFAULT_SOURCE } from '#space';

/** What the user named: one file, or a folder of models. */
export interface Place {
  path: string;
  isFolder: boolean;
  source: string | undefined;
}

export interface Model {
  path: string;
  source: string;
}

const LONGEST_NAME = 128;

/** In a folder, each model at any depth has a source of its own, named after its path there. */
export async function modelsAt({ path, isFolder, source }: Place): Promise<Model[]> {
  if (!isFolder) return [{ path, source: source ?? DEFAULT_SOURCE }];
  return (await modelsUnder(path)).map((steps) => ({
    path: join(path, ...steps),
    source: sourceName(source === undefined ? steps : [source, ...steps]),
  }));
}

/** What programs hide, and the drafts that they save through. */
export function isHidden(name: string): boolean {
  return /^[.~]|^(node_modules|__MACOSX)$/.test(name);
}

async function modelsUnder(folder: string): Promise<string[][]> {
  const found: string[][] = [];
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const { name } = entry;
    if (isHidden(name)) continue;
    if (entry.isDirectory()) {
      for (const steps of await modelsUnder(join(folder, name)).catch(unlessGone)) found.push([name, ...steps]);
    } else if (MODEL_EXTENSIONS.includes(extname(name).toLowerCase())) {
      if (entry.isFile() || (await stat(join(folder, name)).catch(() => undefined))?.isFile()) found.push([name]);
    }
  }
  return found;
}

function unlessGone(error: NodeJS.ErrnoException): [] {
  if (error.code === 'ENOENT') return [];
  throw error;
}

/** A source's name holds no slash. One that has to be changed or cut ends in a hash, and so stays its own. */
function sourceName(steps: readonly string[]): string {
  const name = steps.join(':').normalize('NFC');
  const plain = name.replace(/[\p{Cc}\\]/gu, '_');
  const ambiguous = steps.some((step, at) => at > 0 && step.includes(':'));
  if (plain === name && !ambiguous && name.length <= LONGEST_NAME) return name;
  const start = plain.slice(0, LONGEST_NAME - 9).replace(/\p{Surrogate}/u, '');
  return `${start}~${hashOf(Buffer.from(steps.join('/'))).slice(0, 8)}`;
}

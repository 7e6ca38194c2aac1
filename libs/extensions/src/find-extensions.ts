import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '#errors';
import { readManifest, type Manifest } from './manifest.js';

const MODULES = ['extension.js', 'extension.mjs'];
const DEEPEST = 6;

export interface FoundExtension extends Manifest {
  folder: string;
  /** The path of its code. */
  module: string | undefined;
}

/** Reads every manifest in or below some folders, as CET keeps a child inside its parent. It runs no code. */
export async function findExtensions(
  roots: readonly string[],
): Promise<{ found: FoundExtension[]; problems: string[] }> {
  const found: FoundExtension[] = [];
  const problems: string[] = [];
  const visited = new Set<string>();

  const visit = async (path: string, depth: number): Promise<void> => {
    const folder = await realpath(path);
    if (visited.has(folder)) return;
    visited.add(folder);
    const names = (await readdir(folder)).sort();
    const manifest = names.find((name) => name.toLowerCase() === 'extension.xml');
    const module = MODULES.find((name) => names.includes(name));
    try {
      const bytes = manifest && (await readFile(join(folder, manifest)));
      if (bytes) found.push({ ...readManifest(bytes), folder, module: module && join(folder, module) });
    } catch (error) {
      problems.push(`${join(path, manifest ?? '')}: ${messageOf(error)}`);
    }
    for (const name of depth < DEEPEST ? names : []) {
      if (name.startsWith('.') || name === 'node_modules' || name === 'lost+found') continue;
      const entry = await stat(join(folder, name)).catch(() => undefined);
      if (entry?.isDirectory()) await visit(join(path, name), depth + 1);
    }
  };

  for (const root of roots) {
    await visit(root, 0).catch(({ code, path = root }: NodeJS.ErrnoException) =>
      problems.push(`${path} is not a folder that can be read (${code})`),
    );
  }
  return { found, problems };
}

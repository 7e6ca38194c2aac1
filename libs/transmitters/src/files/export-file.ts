import { mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { TEXTURE_PATH, unpackUsdz } from './usd/usdz.js';
import { writeAtomically } from './write-atomically.js';

export const EXPORT_FORMATS = ['glb', 'usda', 'usdz'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** The format that a file's extension names. */
export function exportFormatOf(path: string): ExportFormat | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  return extension === 'usd' ? 'usda' : EXPORT_FORMATS.find((format) => format === extension);
}

/** The format that holds all of an export in one piece. USDA cannot embed its textures. */
export function packedFormatOf(format: ExportFormat): 'glb' | 'usdz' {
  return format === 'glb' ? 'glb' : 'usdz';
}

/** Saves an export, given in its packed format. A USDA's textures go first, into a folder beside it. */
export async function saveExport(path: string, format: ExportFormat, packed: Uint8Array): Promise<void> {
  const [[, bytes], ...textures] = format === 'usda' ? unpackUsdz(packed) : [[path, packed] as const];
  for (const [name, image] of textures) {
    if (!TEXTURE_PATH.test(name)) continue;
    const place = join(dirname(path), name);
    // A texture is named by its content, so one that is there is right.
    if (await stat(place).catch(() => undefined)) continue;
    await mkdir(dirname(place)).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
    });
    await writeAtomically(place, (draft) => writeFile(draft, image));
  }
  await writeAtomically(path, (draft) => writeFile(draft, bytes));
}

import { posix } from 'node:path';
import type { Archive } from './zip.js';

/** A file that a model names, and what the model uses it as. */
export interface Reference {
  name: string;
  use: 'buffer' | 'image' | 'materials';
}

/** The paths that a name may mean: as written, then percent-decoded. A web address means none. */
export function spellingsOf(name: string): string[] {
  const written = name.replaceAll('\\', '/').replace(/^file:\/*(?=\/)/i, '');
  if (/^[a-z][\w+.-]+:\/\//i.test(written)) return [];
  try {
    return [...new Set([written, decodeURIComponent(written).replaceAll('\\', '/')])];
  } catch {
    return [written];
  }
}

/** The form in which names are equal on Windows and macOS. */
export function folded(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

/** The files that came with a model. Nothing outside them is ever read. */
export class Companions {
  readonly #archive: Archive;
  readonly #byBaseName = new Map<string, string[]>();

  constructor(archive: Archive = new Map()) {
    this.#archive = archive;
    for (const path of [...archive.keys()].sort()) {
      const base = folded(posix.basename(path));
      const paths = this.#byBaseName.get(base);
      if (paths) paths.push(path);
      else this.#byBaseName.set(base, [path]);
    }
  }

  /** Looks where the name points from the file at `from`, then beside that file, then anywhere. */
  find({ name, use }: Reference, from: string): { path: string; bytes: Uint8Array } | undefined {
    const folder = posix.dirname(from);
    const spellings = spellingsOf(name);
    const wanted = [...spellings, ...spellings.map((path) => posix.basename(path))].map((p) => posix.join(folder, p));
    let found = wanted.map((path) => this.#at(path)).find((path) => path !== undefined);
    // Another model's buffer of the same name would be read as nonsense.
    if (use !== 'buffer') found ??= spellings.map((path) => this.#nearest(path)).find((path) => path !== undefined);
    const read = found === undefined ? undefined : this.#archive.get(found);
    return found !== undefined && read ? { path: found, bytes: read() } : undefined;
  }

  #at(path: string): string | undefined {
    if (this.#archive.has(path)) return path;
    return this.#namesakes(path).find((other) => folded(other) === folded(path));
  }

  /** The namesake whose folders agree with the most of those at the end of the path. */
  #nearest(path: string): string | undefined {
    const steps = folded(path).split('/').reverse();
    const agreement = (other: string): number =>
      [...folded(other).split('/').reverse(), undefined].findIndex((step, at) => !step || step !== steps[at]);
    return this.#namesakes(path).toSorted((a, b) => agreement(b) - agreement(a))[0];
  }

  #namesakes(path: string): string[] {
    return this.#byBaseName.get(folded(posix.basename(path))) ?? [];
  }
}

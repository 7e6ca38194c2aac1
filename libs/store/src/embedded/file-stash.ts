import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { keyOf } from '../format.js';

/** Uploads that wait for their import. They are plain files, since a database file never shrinks. */
export class FileStash {
  readonly #expiries = new Map<string, number>();

  constructor(private readonly folder: string) {}

  async put(id: string, bytes: Uint8Array, lifetimeMs: number): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true });
      await writeFile(this.#path(id), bytes);
    } catch (error) {
      await this.discard(id);
      throw error;
    }
    this.#expiries.set(id, Date.now() + lifetimeMs);
  }

  async get(id: string): Promise<Uint8Array | undefined> {
    if ((this.#expiries.get(id) ?? 0) <= Date.now()) return undefined;
    return readFile(this.#path(id)).catch((error: unknown) => {
      if (this.#expiries.has(id)) throw error;
      return undefined;
    });
  }

  async discard(id: string): Promise<void> {
    this.#expiries.delete(id);
    await rm(this.#path(id), { force: true });
  }

  async sweep(): Promise<void> {
    for (const [id, expiresAt] of this.#expiries) if (expiresAt <= Date.now()) await this.discard(id);
  }

  async clear(): Promise<void> {
    this.#expiries.clear();
    await rm(this.folder, { recursive: true, force: true });
  }

  #path(id: string): string {
    return join(this.folder, keyOf(id));
  }
}

import { createHash, randomUUID } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LiveSceneTransmitter } from 'sceneshare';
import { toCsv } from './csv.js';

const HEADER = ['Part number', 'Name', 'Materials', 'Quantity'];

/** Keeps a CSV file that counts a space's snappers by part number, name and materials. */
export class PartsListTransmitter extends LiveSceneTransmitter {
  /** The line of each entry, as JSON. */
  #lineOf = new Map();
  #unwritten = false;

  constructor(folder, space, onWritten) {
    super();
    this.folder = folder;
    this.file = join(folder, `${fileNameOf(space)}.csv`);
    this.onWritten = onWritten;
  }

  async send(scene, edits) {
    const start = performance.now();
    if (edits.allInvalidated) this.#lineOf.clear();
    // A move changes no line, so it costs next to nothing.
    const changed = edits.allInvalidated
      ? [...scene.entries.keys()]
      : edits.editOps.filter(({ editOp }) => editOp !== 'moved').map(({ sceneEntryId }) => sceneEntryId);
    for (const id of changed) {
      const entry = scene.get(id);
      if (entry?.meshes.length) this.#lineOf.set(id, lineOf(entry, scene));
      else this.#lineOf.delete(id);
    }
    this.#unwritten ||= edits.allInvalidated || changed.length > 0;
    if (!this.#unwritten) return;
    await this.#write();
    this.#unwritten = false;
    this.onWritten((performance.now() - start) / 1000);
  }

  /** Whoever opens the file finds the old list or the new one, never half of one. */
  async #write() {
    const quantities = new Map();
    for (const line of this.#lineOf.values()) quantities.set(line, (quantities.get(line) ?? 0) + 1);
    const rows = [...quantities.keys()].sort().map((line) => [...JSON.parse(line), quantities.get(line)]);
    const draft = join(this.folder, `.${randomUUID()}.tmp`);
    await mkdir(this.folder, { recursive: true });
    await writeFile(draft, toCsv([HEADER, ...rows]));
    await rename(draft, this.file);
  }
}

function lineOf({ name, props, meshes }, scene) {
  const materials = new Set(meshes.map(({ material }) => scene.materials.get(material).m.id));
  return JSON.stringify([String(props.get('partNumber') ?? ''), name, [...materials].sort().join(' / ')]);
}

/** A name that some file system would refuse, or take for another, is made plain and gets a hash. */
function fileNameOf(space) {
  const plain = space.toLowerCase().replace(/[^a-z\d_-]/g, '_');
  if (plain === space && !/^(con|prn|aux|nul|com\d|lpt\d)$/.test(plain)) return plain;
  return `${plain}~${createHash('sha256').update(space).digest('hex').slice(0, 12)}`;
}

import { Injectable } from '@nestjs/common';
import { unpackContent } from '#drawing';
import { SceneshareError } from '#errors';
import type { Mesh } from '#geometry';
import type { TaskContext } from '#scheduler';
import { inSlices, type Work } from '#slices';
import type { Content } from '#snapshot';
import { Additions } from '../extensions/additions.js';
import { Settings } from '../settings.js';
import type { EarlierMeshes } from './intake-messages.js';
import { readDocument, type Reading } from './read-document.js';
import { ReaderPool } from './reader-pool.js';

/** A smaller document is read in less time than the way to another process and back would take. */
const INLINE_BYTES = 128 * 1024;
/** How PNG and JPEG files begin, as they are and in base64. */
const IMAGE_STARTS = ['\x89PNG', '\xff\xd8\xff', 'iVBORw', '/9j/'];

/** Turns uploaded bytes into checked content, off the event loop and within the limits of time and memory. */
@Injectable()
export class IntakeService {
  readonly #readers: ReaderPool;

  constructor(
    private readonly settings: Settings,
    private readonly additions: Additions,
  ) {
    this.#readers = new ReaderPool(settings.limits.maxImportMemoryMib);
  }

  /** `meshes` gives those of the source that a model will replace, so that moved copies of them are recognised. */
  async read(
    bytes: Uint8Array,
    reading: Reading,
    task?: TaskContext,
    meshes?: () => Promise<ReadonlyMap<string, Mesh>>,
  ): Promise<Content> {
    const { limits } = this.settings;
    if (reading.format !== 'model' && isQuick(bytes)) return readDocument(bytes, reading, limits);
    const earlier = meshes && (async (): Promise<EarlierMeshes> => inSlices(encodeEach(await meshes())));
    const importer = this.additions.importerFor(reading.options?.fileName);
    const outcome = await this.#readers.read({ bytes, reading: { ...reading, importer }, limits, earlier }, task);
    if ('failure' in outcome) throw SceneshareError.fromFailure(outcome.failure);
    return inSlices(unpackContent(outcome.content));
  }

  close(): Promise<void> {
    return this.#readers.close();
  }
}

/** A small image can be a large picture, and some of CET's channels have theirs converted. */
function isQuick(bytes: Uint8Array): boolean {
  const document = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return bytes.length <= INLINE_BYTES && !IMAGE_STARTS.some((start) => document.includes(start, 0, 'latin1'));
}

function* encodeEach(meshes: ReadonlyMap<string, Mesh>): Work<EarlierMeshes> {
  const encoded: EarlierMeshes = [];
  for (const [key, mesh] of meshes) {
    encoded.push([key, mesh.hash, mesh.encode()]);
    yield;
  }
  return encoded;
}

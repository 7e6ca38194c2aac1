import { Document, Format, GLB_BUFFER, WebIO, type GLTF } from '@gltf-transform/core';
import { KHRONOS_EXTENSIONS, EXTTextureWebP } from '@gltf-transform/extensions';
import { SceneshareError } from '#errors';
import type { StillScene } from '../still-scene.js';
import { GlbMeshes } from './meshes.js';
import { GlbNodes } from './nodes.js';

const [MAGIC, JSON_CHUNK, BINARY_CHUNK] = [0x46546c67, 0x4e4f534a, 0x004e4942];
const LARGEST_GLB = 2 ** 32 - 1;

/** A scene in the coordinates of the `gltf` target, as a GLB file. */
export async function writeGlb(scene: StillScene): Promise<Uint8Array> {
  const document = new Document();
  document.getRoot().getAsset().generator = 'Sceneshare';
  const nodes = new GlbNodes(scene, new GlbMeshes(document, scene));
  const io = new WebIO().registerExtensions([...KHRONOS_EXTENSIONS, EXTTextureWebP]);
  const { json, resources } = await io.writeJSON(document, { format: Format.GLB });
  nodes.addTo(json);
  return toGlb(json, resources[GLB_BUFFER]);
}

function toGlb(json: GLTF.IGLTF, binary: Uint8Array | undefined): Uint8Array {
  const pieces = [
    ...chunk(JSON_CHUNK, Buffer.from(JSON.stringify(json)), 0x20),
    ...(binary?.length ? chunk(BINARY_CHUNK, binary, 0) : []),
  ];
  const size = pieces.reduce((sum, piece) => sum + piece.length, 12);
  if (size > LARGEST_GLB)
    throw new SceneshareError('too-large', 'the scene is over the 4 GiB that a GLB file can hold');
  return Buffer.concat([words(MAGIC, 2, size), ...pieces]);
}

function chunk(type: number, bytes: Uint8Array, filler: number): Uint8Array[] {
  const padding = Buffer.alloc(-bytes.length & 3, filler);
  return [words(bytes.length + padding.length, type), bytes, padding];
}

function words(...values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

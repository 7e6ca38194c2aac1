import { crc32 } from 'node:zlib';
import { IFCSURFACESTYLE, type Color, type PlacedGeometry } from 'web-ifc';
import type { MaterialData } from '#snapshot';
import { fraction, srgbToLinear } from '../draft/colour.js';
import type { Draft } from '../draft/draft.js';
import { roundTo } from '../draft/placement.js';
import { numberOf, references, release, textOf, type IfcModel } from './ifc-model.js';

/** IFC does not say which side of a face is the front in every kind of shape. */
const PLAIN: MaterialData = { name: 'Unstyled', baseColor: [0.7, 0.7, 0.7, 1], roughness: 0.8, doubleSided: true };

/** Turns what web-ifc has built into meshes and materials. */
export class Shapes {
  /** By checksum: web-ifc builds a shape again for each use, and may cut it, so its number does not identify it. */
  readonly #built = new Map<number, { vertices: Buffer; indices: Buffer; mesh: string }>();
  readonly #materials = new Map<string, MaterialData>();
  readonly #styleNames = new Map<string, string | undefined>();

  constructor(
    private readonly model: IfcModel,
    private readonly draft: Draft,
  ) {
    for (const style of model.all(IFCSURFACESTYLE)) {
      const [colour, transparency] = model.get(references(style.arguments[2])[0])?.arguments ?? [];
      const rgb = model.follow(colour)?.arguments.slice(1).map(numberOf) ?? [];
      const key = colourKey([...rgb, 1 - (numberOf(transparency) ?? 0)]);
      const name = textOf(style.arguments[0]);
      // web-ifc gives only the colour, which names a style only if no other has it.
      this.#styleNames.set(key, this.#styleNames.has(key) && this.#styleNames.get(key) !== name ? undefined : name);
    }
  }

  meshOf({ geometryExpressID }: PlacedGeometry): string | undefined {
    const { api, id } = this.model;
    const geometry = api.GetGeometry(id, geometryExpressID);
    const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
    release(geometry);
    if (indices.length === 0) return undefined;
    const raw = { vertices: Buffer.from(vertices.buffer), indices: Buffer.from(indices.buffer) };
    const checksum = crc32(raw.vertices);
    const built = this.#built.get(checksum);
    if (built?.vertices.equals(raw.vertices) && built.indices.equals(raw.indices)) return built.mesh;

    // Rounding takes out the noise by which copies of one shape differ.
    const steps = 1e6 * this.draft.frame.metresPerUnit;
    const [positions, normals] = [new Float32Array(vertices.length / 2), new Float32Array(vertices.length / 2)];
    for (let from = 0, to = 0; to < positions.length; from += 3) {
      for (let axis = 0; axis < 3; axis++, from++, to++) {
        positions[to] = roundTo(vertices[from], steps);
        normals[to] = roundTo(vertices[from + 3], 1e5) || 0;
      }
    }
    const known = this.draft.meshes.size;
    const mesh = this.draft.addMesh({ positions, normals, indices });
    if (this.draft.meshes.size > known)
      this.draft.file.limits.expand(vertices.byteLength + indices.byteLength, 'its shape');
    this.#built.set(checksum, { ...raw, mesh });
    return mesh;
  }

  materialOf({ color, hasColor }: PlacedGeometry): MaterialData {
    if (!hasColor) return PLAIN;
    const key = colourKey([color.x, color.y, color.z, color.w]);
    let material = this.#materials.get(key);
    if (!material) this.#materials.set(key, (material = toMaterial(color, this.#styleNames.get(key))));
    return material;
  }
}

function colourKey(channels: readonly (number | undefined)[]): string {
  return channels.map((value) => value?.toFixed(5)).join();
}

function toMaterial({ x, y, z, w }: Color, name: string | undefined): MaterialData {
  const baseColor = [...[x, y, z].map(srgbToLinear), roundTo(fraction(w), 1e6)];
  return { name, baseColor, roughness: w < 1 ? 0.1 : 0.8, doubleSided: true };
}

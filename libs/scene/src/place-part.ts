import { decompose, ORIGIN, sameVector, transformMesh, UNIT_SCALE, WeakCache } from '#geometry';
import type { Mat3, Mesh, Quat, Vec3 } from '#geometry';
import type { Part } from '#space';

/** A part as every renderer can draw it: no mirror, no shear, and vertices near the origin. */
export interface PlacedPart {
  readonly mesh: Mesh;
  readonly pos: Vec3;
  readonly rot: Quat;
  readonly scale: Vec3;
}

const UNCHANGED: Mat3 = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** Keeps each derived mesh alive for as long as a part needs it. */
const placed = new WeakMap<Part, PlacedPart>();
const derived = new WeakCache<Mesh>();

/** Bakes what a renderer cannot apply into a derived mesh, which all parts that need the same one share. */
export function placePart(part: Part): PlacedPart {
  const { scale, matrix, mesh } = part;
  if (!matrix && scale[0] > 0 && scale[1] > 0 && scale[2] > 0 && sameVector(mesh.origin, ORIGIN)) return part;
  let result = placed.get(part);
  if (!result) placed.set(part, (result = bake(part)));
  return result;
}

function bake(part: Part): PlacedPart {
  const m = part.toMatrix();
  const pos = [m[12] + 0, m[13] + 0, m[14] + 0] as const;
  const { rot, scale, rest } = decompose([m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]]);
  const plain = !rest && sameVector(part.mesh.origin, ORIGIN);
  const mesh = plain ? part.mesh : derive(part.mesh, rest ?? UNCHANGED);
  // Rounding must not turn a scale of 1 into one that every message has to carry.
  const tidy = scale.map((factor) => Number(factor.toPrecision(14))) as unknown as Vec3;
  return { mesh, pos, rot, scale: sameVector(tidy, UNIT_SCALE) ? UNIT_SCALE : tidy };
}

function derive(mesh: Mesh, matrix: Mat3): Mesh {
  return derived.get(`${mesh.hash} ${matrix.join()}`, () => transformMesh(mesh, { matrix }));
}

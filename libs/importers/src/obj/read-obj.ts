import { invalid } from '#errors';
import { IDENTITY } from '#geometry';
import { Draft, type DraftPart } from '../draft/draft.js';
import { groupBy } from '../draft/ids.js';
import { roundTo } from '../draft/placement.js';
import { toUtf8 } from '../files/decode-text.js';
import { stemOf, type ModelFile } from '../model-file.js';
import { LARGEST_TOLERANCE, ShapeIndex } from '../shape-index.js';
import { readMaterials } from './materials.js';
import { forEachPosition, objectsOf } from './objects.js';
import { parseObj, type ObjData, type Run } from './parse-obj.js';
import { Welder } from './weld.js';

/** Steps to a unit of the file: the finest that are kept, and the coarser ones that designed sizes tend to lie on. */
const [FINEST, ROUND_SIZES] = [1e6, [1e3, 1e4]];

/** OBJ bakes positions into vertices. Each object is taken back to an origin of its own, so that a move is a move. */
export function readObj(file: ModelFile): Draft {
  const draft = new Draft(file, 'y', 1);
  draft.noteEncoding();
  const data = parseObj(toUtf8(file.bytes), draft);
  if (data.runs.length === 0) {
    const [leftOut = 'it may be truncated'] = draft.warnings;
    throw invalid(undefined, `the OBJ file has ${data.positions.length / 3} vertices and no faces; ${leftOut}`);
  }
  file.options.onProgress?.(0.4, 'converting');
  const materialOf = readMaterials(data.libraries, draft);
  const welder = new Welder(data);
  const tolerance = toleranceOf(data, draft.frame.metresPerUnit);
  // Centring an object can add half as much again.
  draft.tolerance = tolerance * 1.5 * draft.frame.metresPerUnit;
  const shapes = new ShapeIndex<string>(draft.tolerance);

  for (const { name, path, runs, hasGroups } of objectsOf(data, stemOf(file))) {
    const { origin, local } = locate(data, runs, tolerance, file.options.up === 'z' ? 2 : 1);
    const pieces = groupBy(runs, ({ group, material }) => JSON.stringify([hasGroups && group.name, material]));
    const model = [...pieces.values()].map((piece): DraftPart => {
      const triangles = draft.convert(welder.weld(piece, local));
      let mesh = shapes.find(triangles);
      if (!mesh) shapes.add(triangles, (mesh = draft.addConverted(triangles)));
      const [{ group, material }] = piece;
      return {
        mesh,
        material: material === undefined ? undefined : materialOf(material),
        name: hasGroups ? group.name : undefined,
      };
    });
    draft.add({ name, path, pos: draft.frame.point(origin), rot: IDENTITY, model });
  }
  return draft;
}

/** How far two copies of a size can differ, from the file's decimals and the float32 that exporters compute in. */
function toleranceOf({ positions, decimals }: ObjData, metresPerUnit: number): number {
  let farthest = 0;
  for (let at = 0; at < positions.length; at++) farthest = Math.max(farthest, Math.abs(positions.values[at]));
  const noise = 1.05 * Math.max(10 ** -decimals, 1 / FINEST) + Math.max(farthest, 32) * 2 ** -22;
  return Math.min(noise, LARGEST_TOLERANCE / 1.5 / metresPerUnit);
}

/** The middle of an object's underside, and coordinates from there that come out the same wherever it stands. */
function locate(
  data: ObjData,
  runs: readonly Run[],
  tolerance: number,
  upAxis: number,
): { origin: number[]; local: (value: number, axis: number) => number } {
  const { values } = data.positions;
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  forEachPosition(data, runs, (index) => {
    for (let axis = 0; axis < 3; axis++) {
      const value = values[index * 3 + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  });
  const liesOn = (steps: number): boolean => {
    let fits = tolerance * steps < 0.25;
    forEachPosition(data, runs, (index) => {
      for (let axis = 0; fits && axis < 3; axis++) {
        const offset = values[index * 3 + axis] - min[axis];
        fits = Math.abs(offset - roundTo(offset, steps)) <= tolerance;
      }
    });
    return fits;
  };
  const steps = ROUND_SIZES.find(liesOn) ?? FINEST;
  const middle = min.map((low, axis) => (axis === upAxis ? 0 : roundTo(max[axis] - low, steps) / 2));
  return {
    origin: min.map((low, axis) => roundTo(low + middle[axis], FINEST * 10)),
    local: (value, axis) => roundTo(value - min[axis], steps) - middle[axis],
  };
}

import type { SceneJson } from '#scene';

type Point = number[];

/** World-space figures of a scene, in source coordinates: right-handed, Z up, metres. */
export interface Figures {
  min: Point;
  max: Point;
  area: number;
  /** Weighted by area. */
  centroid: Point;
  /** Signed, about the centre of the bounds: negative when faces point inward. */
  volume: number;
}

/**
 * The way back from each target, written out apart from the translators so that it can check them.
 * `reversed` says that a triangle's corners come in the opposite order to the source's.
 */
const BACK: Record<string, { point: (p: Point) => Point; reversed: boolean; unit: string }> = {
  source: { point: ([x, y, z]) => [x, y, z], reversed: false, unit: 'm' },
  'left-handed': { point: ([x, y, z]) => [-x, y, z], reversed: true, unit: 'm' },
  unreal: { point: ([x, y, z]) => [x, -y, z], reversed: false, unit: 'cm' },
  unity: { point: ([x, y, z]) => [-x, -z, y], reversed: true, unit: 'm' },
  omniverse: { point: ([x, y, z]) => [x, y, z], reversed: false, unit: 'm' },
  blender: { point: ([x, y, z]) => [x, y, z], reversed: false, unit: 'm' },
  gltf: { point: ([x, y, z]) => [x, -z, y], reversed: false, unit: 'm' },
};
const METRES: Record<string, number> = { mm: 0.001, cm: 0.01, m: 1, in: 0.0254, ft: 0.3048 };

export const TARGET_NAMES = Object.keys(BACK);

const add = (a: readonly number[], b: readonly number[]) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const minus = (a: Point, b: Point) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const times = (a: Point, by: number) => [a[0] * by, a[1] * by, a[2] * by];
const dot = (a: Point, b: Point) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: readonly number[], b: readonly number[]) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

function rotate(q: readonly number[], v: Point) {
  const twice = times(cross(q, v), 2);
  return add(add(v, times(twice, q[3])), cross(q, twice));
}

/** Every triangle of a scene that was read with `geometry`, in source coordinates and counter-clockwise. */
export function worldTriangles(scene: Pick<SceneJson, 'entries' | 'meshes'>, target = 'source', unit?: string) {
  const back = BACK[target];
  const metres = METRES[unit ?? back.unit];
  const triangles: [Point, Point, Point][] = [];
  for (const entry of scene.entries) {
    for (const part of entry.meshes) {
      const { positions, indices } = scene.meshes[part.mesh];
      if (!positions || !indices) throw new Error('figures need a scene with geometry');
      const points = Array.from({ length: positions.length / 3 }, (_, vertex) => {
        const scaled = part.scale.map((factor, axis) => factor * positions[vertex * 3 + axis]);
        const world = add(entry.pos, rotate(entry.rot, add(part.pos, rotate(part.rot, scaled))));
        return times(back.point(world), metres);
      });
      for (let at = 0; at < indices.length; at += 3) {
        const [a, b, c] = [points[indices[at]], points[indices[at + 1]], points[indices[at + 2]]];
        triangles.push(back.reversed ? [a, c, b] : [a, b, c]);
      }
    }
  }
  return triangles;
}

export function figuresOf(scene: Pick<SceneJson, 'entries' | 'meshes'>, target = 'source', unit?: string): Figures {
  const triangles = worldTriangles(scene, target, unit);
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  for (const triangle of triangles) {
    for (const point of triangle) {
      for (let axis = 0; axis < 3; axis++) {
        min[axis] = Math.min(min[axis], point[axis]);
        max[axis] = Math.max(max[axis], point[axis]);
      }
    }
  }
  const centre = times(add(min, max), 0.5);
  let [area, volume, moment] = [0, 0, [0, 0, 0]];
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((point) => minus(point, centre));
    const normal = cross(minus(b, a), minus(c, a));
    const size = Math.sqrt(dot(normal, normal)) / 2;
    area += size;
    volume += dot(a, normal) / 6;
    moment = add(moment, times(add(add(a, b), c), size / 3));
  }
  return { min, max, area, centroid: add(centre, times(moment, 1 / area)), volume };
}

/**
 * The figures that are off, in words; none when all agree. The tolerance is relative: to the diagonal for points, to
 * the value for area, and for volume to the larger of the value and area × diagonal / 100.
 */
export function differences(
  actual: Figures,
  expected: Omit<Figures, 'volume'> & { volume?: number },
  tolerance: number,
) {
  const diagonal = Math.hypot(...minus(expected.max, expected.min));
  const { area, volume = actual.volume } = expected;
  const errors = {
    min: Math.hypot(...minus(actual.min, expected.min)) / diagonal,
    max: Math.hypot(...minus(actual.max, expected.max)) / diagonal,
    centroid: Math.hypot(...minus(actual.centroid, expected.centroid)) / diagonal,
    area: Math.abs(actual.area - area) / area,
    volume: Math.abs(actual.volume - volume) / Math.max(Math.abs(volume), (area * diagonal) / 100),
  };
  return (Object.keys(errors) as (keyof Figures)[])
    .filter((name) => !(errors[name] <= tolerance))
    .map((name) => `${name} is ${String(actual[name])}, not ${String(expected[name])}`);
}

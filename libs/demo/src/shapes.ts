import type { MeshData } from '#client';

export type Triple = readonly [number, number, number];
/** A radius and a height. */
export type ProfilePoint = readonly [number, number];

interface Vertex {
  position: readonly number[];
  uv: readonly number[];
  normal?: readonly number[];
}

/** A grid of quads, which face the side from which columns run to the right and rows upward. */
interface Sheet {
  columns: number;
  rows: number;
  at(column: number, row: number): Vertex;
}

function join(sheets: readonly Sheet[]): MeshData {
  const vertices: Vertex[] = [];
  const indices: number[] = [];
  for (const { columns, rows, at } of sheets) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const last = vertices.push(at(column, row)) - 1;
        if (row && column) indices.push(last - columns - 1, last - columns, last, last - columns - 1, last, last - 1);
      }
    }
  }
  return {
    positions: vertices.flatMap(({ position }) => position),
    uvs: vertices.flatMap(({ uv }) => uv),
    ...(vertices[0].normal && { normals: vertices.flatMap(({ normal }) => normal ?? []) }),
    indices,
  };
}

/** A box that stands on its origin, with edges rounded to `radius`. UVs are in metres. */
export function roundedBox(size: Triple, radius: number): MeshData {
  const core = size.map((length) => length / 2 - radius);
  const offsets = radius > 0.015 ? [0, 0.42, 1] : radius > 0 ? [0, 1] : [0];
  const steps = [
    ...offsets.toReversed().map((offset) => ({ side: -1, offset })),
    ...offsets.map((offset) => ({ side: 1, offset })),
  ];
  const face = (axis: number, side: number): Sheet => ({
    columns: steps.length,
    rows: steps.length,
    at(column, row) {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      const place = [];
      place[axis] = { side, offset: 1 };
      place[u] = steps[side > 0 ? column : steps.length - 1 - column];
      place[v] = steps[row];
      const length = Math.hypot(...place.map(({ offset }) => offset));
      const normal = place.map((step) => (step.side * step.offset) / length);
      const [x, y, z] = place.map((step, i) => step.side * core[i] + normal[i] * radius);
      return {
        position: [x, y, z + size[2] / 2],
        normal,
        uv: [
          [y, z],
          [x, z],
          [x, y],
        ][axis],
      };
    },
  });
  return join([0, 1, 2].flatMap((axis) => [face(axis, 1), face(axis, -1)]));
}

/** A profile, from the bottom up, turned about Z. The UVs lay one picture over it from above. */
export function lathe(profile: readonly ProfilePoint[]): MeshData {
  const widest = Math.max(...profile.map(([radius]) => radius));
  const segments = widest > 1 ? 64 : widest > 0.1 ? 24 : 14;
  const at = (column: number, row: number): Vertex => {
    const [radius, z] = profile[row];
    const angle = (2 * Math.PI * (column % segments)) / segments;
    const [x, y] = [radius * Math.cos(angle), radius * Math.sin(angle)];
    return { position: [x, y, z], uv: [0.5 + x / widest / 2, 0.5 - y / widest / 2] };
  };
  return join([{ columns: segments + 1, rows: profile.length, at }]);
}

/** An upright picture that stands on its origin and faces −Y. */
export function panel(width: number, height: number): MeshData {
  const at = (u: number, v: number): Vertex => ({ position: [(u - 0.5) * width, 0, v * height], uv: [u, 1 - v] });
  return join([{ columns: 2, rows: 2, at }]);
}

/** A leaf about a metre long, which rises from its origin and arches toward +Y. */
export function leaf(): MeshData {
  const rows = 10;
  const at = (column: number, row: number): Vertex => {
    const along = row / (rows - 1);
    const half = 0.006 + 0.11 * Math.sin(Math.PI * along ** 1.7);
    const fold = Math.abs(column - 1) * half * 0.25;
    return {
      position: [(column - 1) * half, 0.5 * along ** 2.4 - fold, Math.sin(along * 1.6) * 0.9 + fold],
      uv: [column / 2, along],
    };
  };
  return join([{ columns: 3, rows, at }]);
}

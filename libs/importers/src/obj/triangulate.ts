import earcut from 'earcut';

/** Adds the triangles of a polygon, which may be concave, to `indices`. They face the way that the polygon does. */
export function triangulate(polygon: readonly number[], positions: ArrayLike<number>, indices: number[]): void {
  const flat = polygon.length > 3 ? flatten(polygon, positions) : undefined;
  const ears = flat && !isConvex(flat) ? earcut(flat) : [];
  if (!flat || ears.length === 0) {
    for (let i = 2; i < polygon.length; i++) indices.push(polygon[0], polygon[i - 1], polygon[i]);
    return;
  }
  for (let at = 0; at < ears.length; at += 3) {
    const [a, b, c] = [ears[at], ears[at + 1], ears[at + 2]];
    if (turn(flat, a, b, c) >= 0) indices.push(polygon[a], polygon[b], polygon[c]);
    else indices.push(polygon[a], polygon[c], polygon[b]);
  }
}

/** The polygon seen along the axis that it faces most, from the side where it runs counter-clockwise. */
function flatten(polygon: readonly number[], p: ArrayLike<number>): number[] {
  let [x, y, z] = [0, 0, 0];
  for (let i = 0, a = polygon[polygon.length - 1] * 3; i < polygon.length; i++) {
    const b = polygon[i] * 3;
    x += (p[a + 1] - p[b + 1]) * (p[a + 2] + p[b + 2]);
    y += (p[a + 2] - p[b + 2]) * (p[a] + p[b]);
    z += (p[a] - p[b]) * (p[a + 1] + p[b + 1]);
    a = b;
  }
  const most = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  const axis = most === Math.abs(x) ? 0 : most === Math.abs(y) ? 1 : 2;
  const side = [x, y, z][axis] < 0 ? -1 : 1;
  const flat: number[] = [];
  for (const vertex of polygon) flat.push(p[vertex * 3 + ((axis + 1) % 3)] * side, p[vertex * 3 + ((axis + 2) % 3)]);
  return flat;
}

function isConvex(flat: readonly number[]): boolean {
  const count = flat.length / 2;
  for (let i = 0; i < count; i++) if (turn(flat, i, (i + 1) % count, (i + 2) % count) <= 0) return false;
  return true;
}

function turn(p: readonly number[], a: number, b: number, c: number): number {
  return (p[b * 2] - p[a * 2]) * (p[c * 2 + 1] - p[a * 2 + 1]) - (p[b * 2 + 1] - p[a * 2 + 1]) * (p[c * 2] - p[a * 2]);
}

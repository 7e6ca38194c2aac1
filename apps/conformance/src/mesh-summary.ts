export const VERTEX_WIDTHS = { positions: 3, normals: 3, uvs: 2, uvs1: 2, tangents: 4, colors: 4 } as const;

export type VertexArray = keyof typeof VERTEX_WIDTHS;
export type MeshArrays = { readonly [Name in VertexArray | 'indices']?: ArrayLike<number> };
export type MeshSummary = { triangleCount: number; volume: number } & { [Name in VertexArray]?: number[] };

/** A mesh as a dump gives it: the mean of each array over the triangles' corners, and the signed volume. */
export function summariseMesh(mesh: MeshArrays): MeshSummary {
  const { positions: p = [], indices = [] } = mesh;
  const summary: MeshSummary = { triangleCount: indices.length / 3, volume: 0 };
  for (const [name, width] of Object.entries(VERTEX_WIDTHS) as [VertexArray, number][]) {
    const values = mesh[name];
    if (!values?.length) continue;
    const sums = new Array<number>(width).fill(0);
    for (let i = 0; i < indices.length; i++) for (let k = 0; k < width; k++) sums[k] += values[indices[i] * width + k];
    summary[name] = sums.map((sum) => sum / (indices.length || 1));
  }
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [indices[i] * 3, indices[i + 1] * 3, indices[i + 2] * 3];
    const x = p[b + 1] * p[c + 2] - p[b + 2] * p[c + 1];
    const y = p[b + 2] * p[c] - p[b] * p[c + 2];
    const z = p[b] * p[c + 1] - p[b + 1] * p[c];
    summary.volume += (p[a] * x + p[a + 1] * y + p[a + 2] * z) / 6;
  }
  return summary;
}

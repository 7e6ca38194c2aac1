import { PNG } from 'pngjs';

/** A triangle that differs for each `size`. */
export const triangle = (size = 1) => ({
  positions: [0, 0, 0, size, 0, 0, 0, size, 0],
  indices: [0, 1, 2],
  uvs: [0, 0, 1, 0, 0, 1],
});

/** A box from `min` to `max`, with eight vertices and outward faces. */
export function box(min = [0, 0, 0], max = [1, 1, 1]) {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    [0, 1, 2].map((axis) => ((corner >> axis) & 1 ? max : min)[axis]),
  );
  const quads = ['0231', '4576', '0154', '2673', '0462', '1375'].map((quad) => [...quad].map(Number));
  return { positions: corners.flat(), indices: quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]) };
}

/** A strip of triangles whose asset has about this many bytes. It differs for each `seed`. */
export function bulk(bytes: number, seed = 0) {
  const vertices = Math.ceil(bytes / 28 / 3) * 3;
  return {
    positions: new Float32Array(vertices * 3).map((_, i) => ((i * 7919 + seed * 31) % 1009) / 1009 + seed / 1000),
    normals: new Float32Array(vertices * 3).map((_, i) => (i % 3 === 2 ? 1 : 0)),
  };
}

/** A PNG file of one colour. */
export function png([red, green, blue, alpha = 255]: number[], size = 2) {
  const image = new PNG({ width: size, height: size });
  image.data.fill(Buffer.from([red, green, blue, alpha]));
  return PNG.sync.write(image);
}

/** The example of docs/snapshot.md. */
export const DESK = {
  meshes: { top: triangle() },
  materials: { pine: { baseColor: [0.8, 0.6, 0.3, 1], roughness: 0.6 } },
  snappers: [
    {
      id: 'desk-1',
      name: 'Desk',
      pos: [1, 2, 0],
      rot: { yaw: Math.PI / 2, pitch: 0, roll: 0 },
      model: [{ mesh: 'top', material: 'pine', pos: [0, 0, 0.72] }],
    },
  ],
};

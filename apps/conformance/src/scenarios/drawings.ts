import { crc32, deflateSync } from 'node:zlib';
import type { MeshData, SnapperData, Snapshot } from '#client';

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** A closed shape with no symmetry, which differs for each `size`. */
export function wedge(size = 1): MeshData {
  return {
    positions: [0.1, 0.2, 0.3, 0.1 + size, 0.2, 0.3, 0.1, 0.9, 0.3, 0.1, 0.2, 0.8],
    uvs: [0, 0.25, 1, 0.25, 0, 0.5, 0.5, 0.125],
    indices: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3],
  };
}

/** A quad with every vertex array. */
export const PANEL: MeshData = {
  positions: [0, 0, 1, 2, 0, 1, 2, 1, 1, 0, 1, 1],
  normals: times(4, () => [0, 0, 1]).flat(),
  uvs: [0, 0.25, 1, 0.25, 1, 0, 0, 0],
  uvs1: [0, 0.5, 0.5, 0.5, 0.5, 0.25, 0, 0.25],
  tangents: times(4, () => [1, 0, 0, 1]).flat(),
  colors: [1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 0.5, 0.5, 0.5, 0.5],
  indices: [0, 1, 2, 0, 2, 3],
};

/** A flat grid whose asset has a little over this many bytes. It differs for each `height`. */
export function floor(bytes: number, height = 1): MeshData {
  const side = Math.ceil(Math.sqrt(bytes / 56)) + 1;
  const [positions, normals] = [new Float32Array(side * side * 3), new Float32Array(side * side * 3)];
  const uvs = new Float32Array(side * side * 2);
  const indices = new Uint32Array((side - 1) ** 2 * 6);
  for (let vertex = 0, next = 0; vertex < side * side; vertex++) {
    const [x, y] = [vertex % side, Math.floor(vertex / side)];
    positions.set([x, y, height], vertex * 3);
    normals[vertex * 3 + 2] = 1;
    uvs.set([x, y], vertex * 2);
    if (x === side - 1 || y === side - 1) continue;
    indices.set([vertex, vertex + 1, vertex + side + 1, vertex, vertex + side + 1, vertex + side], 6 * next++);
  }
  return { positions, normals, uvs, indices };
}

/** A PNG file of noise that differs for each `seed`. It is stored uncompressed, so it has about 4 × side² bytes. */
export function picture(seed: number, side = 4): { data: Uint8Array } {
  const row = side * 4 + 1;
  const pixels = new Uint8Array(side * row).map((_, i) => (i % row === 0 ? 0 : i * 37 + seed));
  const chunk = (type: string, data: Uint8Array): Buffer => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const header = Buffer.from([0, 0, side >> 8, side, 0, 0, side >> 8, side, 8, 6, 0, 0, 0]);
  const chunks = [chunk('IHDR', header), chunk('IDAT', deflateSync(pixels, { level: 0 })), chunk('IEND', Buffer.of())];
  return { data: Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), ...chunks]) };
}

/** Snappers with one mesh and one material, named `chair-0` and so on. */
export function chairs(count: number): Required<Pick<Snapshot, 'meshes' | 'materials' | 'snappers'>> {
  return {
    meshes: { chair: wedge() },
    materials: { wool: { baseColor: [0.1, 0.2, 0.7, 1] } },
    snappers: times(count, (i) => chair(`chair-${i}`, { pos: [i % 25, Math.floor(i / 25), 0] })),
  };
}

export function chair(id: string, rest: Partial<SnapperData> = {}): SnapperData {
  return { id, model: [{ mesh: 'chair', material: 'wool' }], ...rest };
}

/** A little of everything: three meshes, two textures, a light, a camera and folders. */
export const ROOM = {
  meshes: { chair: wedge(), desk: wedge(2), panel: PANEL },
  textures: { grain: picture(1), bumps: picture(2) },
  materials: {
    wool: { baseColor: [0.1, 0.2, 0.7, 1] },
    oak: { name: 'Oak', baseColorTexture: { texture: 'grain' }, normalTexture: { texture: 'bumps' } },
  },
  snappers: [
    chair('chair-0', { pos: [1, 2, 0], rot: { yaw: 0.5, pitch: 0, roll: 0 }, path: ['Floor 1', 'Seats'] }),
    chair('chair-1', { pos: [-3, 0.5, 0], path: ['Floor 1', 'Seats'] }),
    {
      id: 'desk',
      name: 'Desk',
      pos: [4, -1, 0.25],
      rot: { yaw: 1, pitch: 0.2, roll: -0.3 },
      pivotPoint: [0.5, 0.25, 0],
      path: ['Floor 1'],
      model: [
        { mesh: 'desk', material: 'wool', name: 'Frame', scale: [1, 2, 3] },
        { mesh: 'panel', material: 'oak', name: 'Top', pos: [1, 2, 3], rot: { yaw: -0.7, pitch: 0.4, roll: 0 } },
      ],
    },
    { id: 'lamp', pos: [0, 0, 2.5], light: { type: 'point', intensity: 80 } },
    { id: 'view', pos: [0, -5, 1.6], camera: {} },
  ],
} satisfies Snapshot;

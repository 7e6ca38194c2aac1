import { box } from '../support/shapes.js';

const SEAT = box([-0.2345678, 0, -0.2171717], [0.2345678, 0.4512345, 0.2171717]);
const STOOL = box([-0.1765432, 0, -0.1765432], [0.1765432, 0.7098765, 0.1765432]);

/** An object called "Chair" at `x`. The tall ones have another mesh. */
export type Chair = [x: number, tall?: 'tall'];

/** OBJ bakes each place into the vertices, and rounds them. */
export function objOf(chairs: Chair[], materialFile?: string) {
  const lines = materialFile ? [`mtllib ${materialFile}`, 'usemtl cloth'] : [];
  for (const [x, tall] of chairs) {
    const { positions: p, indices } = tall ? STOOL : SEAT;
    lines.push('o Chair');
    for (let at = 0; at < p.length; at += 3)
      lines.push(`v ${[p[at] + x, p[at + 1], p[at + 2]].map((value) => value.toFixed(4)).join(' ')}`);
    for (let at = 0; at < indices.length; at += 3)
      lines.push(
        `f ${indices
          .slice(at, at + 3)
          .map((index) => index - 8)
          .join(' ')}`,
      );
  }
  return `${lines.join('\n')}\n`;
}

export function gltfOf(chairs: Chair[]) {
  const shapes = [SEAT, STOOL].map(({ positions, indices }) =>
    indices.flatMap((at) => positions.slice(at * 3, at * 3 + 3)),
  );
  const bytes = Buffer.from(Float32Array.from(shapes.flat()).buffer);
  const byteLength = bytes.length / 2;
  return JSON.stringify({
    asset: { version: '2.0' },
    nodes: chairs.map(([x, tall]) => ({ name: 'Chair', mesh: tall ? 1 : 0, translation: [x, 0, 0] })),
    meshes: [0, 1].map((POSITION) => ({ primitives: [{ attributes: { POSITION } }] })),
    accessors: [0, 1].map((bufferView) => ({ bufferView, componentType: 5126, count: 36, type: 'VEC3' })),
    bufferViews: [0, 1].map((at) => ({ buffer: 0, byteOffset: at * byteLength, byteLength })),
    buffers: [{ byteLength: bytes.length, uri: `data:application/octet-stream;base64,${bytes.toString('base64')}` }],
  });
}

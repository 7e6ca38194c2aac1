import { Document, NodeIO } from '@gltf-transform/core';
import { fbxOf, ifcOf } from '../importers/models.js';

const SIDE = 21;
const range = (length: number) => Array.from({ length }, (_, i) => i);

/** A bumpy patch of 800 triangles, which differs for each object. */
function patch(object: number) {
  const positions = range(SIDE * SIDE).map((at) => [
    (at % SIDE) / 10,
    Math.sin(at + object * 0.37) / 20,
    Math.floor(at / SIDE) / 10,
  ]);
  const corners = range(SIDE * (SIDE - 1)).filter((at) => at % SIDE < SIDE - 1);
  return {
    positions,
    quads: corners.map((at) => [at, at + SIDE, at + SIDE + 1, at + 1]),
    at: [(object % 30) * 3, 0, Math.floor(object / 30) * 3],
  };
}

export function objOf(objects: number) {
  const lines = range(objects).flatMap((object) => {
    const { positions, quads, at } = patch(object);
    return [
      `o patch-${object}`,
      ...positions.map((position) => `v ${position.map((value, axis) => (value + at[axis]).toFixed(4)).join(' ')}`),
      ...quads.map((quad) => `f ${quad.map((index) => index + object * SIDE * SIDE + 1).join(' ')}`),
    ];
  });
  return Buffer.from(lines.join('\n'));
}

export function glbOf(objects: number) {
  const document = new Document();
  const [buffer, scene] = [document.createBuffer(), document.createScene()];
  for (const object of range(objects)) {
    const { positions, quads, at } = patch(object);
    const accessor = (type: 'VEC3' | 'SCALAR', array: Float32Array | Uint16Array) =>
      document.createAccessor('', buffer).setType(type).setArray(array);
    const primitive = document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', Float32Array.from(positions.flat())))
      .setAttribute('NORMAL', accessor('VEC3', Float32Array.from(positions.flatMap(() => [0, 1, 0]))))
      .setIndices(accessor('SCALAR', Uint16Array.from(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]))));
    scene.addChild(
      document.createNode(`patch-${object}`).setTranslation(at).setMesh(document.createMesh().addPrimitive(primitive)),
    );
  }
  return new NodeIO().writeBinary(document);
}

export const ifcOfBoxes = (objects: number) =>
  Buffer.from(ifcOf(range(objects).map((i) => ({ id: `box${i}x`, at: [i % 100, i / 100, 0] }))));

export const fbxOfPanels = (objects: number) =>
  Buffer.from(
    fbxOf(
      range(objects).map((i) => ({
        name: `panel-${i}`,
        properties: `P: "Lcl Translation", "Lcl Translation", "", "A",${i},0,0`,
      })),
    ),
  );

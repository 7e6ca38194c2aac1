import fc from 'fast-check';
import { mat4, quat, vec3 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { Primitive3DSceneReader, SceneShareConnection, sceneToJson, SnapshotSpace, translatorFor } from '#sceneshare';
import { box, png } from '../../../test/support/shapes.js';

/** Written out from the engines' own conventions, not from the table under test. */
const ENGINES = {
  source: { point: ([x, y, z]) => [x, y, z], facing: 1, flipsV: false, tangentW: 1 },
  'left-handed': { point: ([x, y, z]) => [-x, y, z], facing: 1, flipsV: false, tangentW: -1 },
  unreal: { point: ([x, y, z]) => [100 * x, -100 * y, 100 * z], facing: -1, flipsV: false, tangentW: 1 },
  unity: { point: ([x, y, z]) => [-x, z, -y], facing: 1, flipsV: true, tangentW: -1 },
  omniverse: { point: ([x, y, z]) => [x, y, z], facing: 1, flipsV: true, tangentW: 1 },
  blender: { point: ([x, y, z]) => [x, y, z], facing: 1, flipsV: true, tangentW: 1 },
  gltf: { point: ([x, y, z]) => [x, z, -y], facing: 1, flipsV: false, tangentW: 1 },
};

function sceneOf(snapshot, target: string, unit?: string) {
  const drawing = new SnapshotSpace();
  drawing.put(snapshot);
  const connection = new SceneShareConnection();
  connection.configure(new Primitive3DSceneReader(), translatorFor(target, unit), { send() {} });
  connection.linkTo(drawing.space);
  connection.flush();
  return sceneToJson(connection.scene, { geometry: true });
}

const v = () => [0, 0, 0];
const at = (values: number[], index: number) => values.slice(index * 3, index * 3 + 3);
const near = (values: ArrayLike<number>, digits = 3) => Array.from(values, (value) => expect.closeTo(value, digits));
const matrixOf = ({ rot, pos, scale = [1, 1, 1] }) => mat4.fromRotationTranslationScale(new Array(16), rot, pos, scale);

function worldOf(scene, entry) {
  const [instance] = entry.meshes;
  const { positions, normals, indices } = scene.meshes[instance.mesh];
  const matrix = mat4.multiply(new Array(16), matrixOf(entry), matrixOf(instance));
  const point = (index: number) => vec3.transformMat4(v(), at(positions, index), matrix);
  const normal = (index: number) => {
    const stretched = vec3.divide(v(), at(normals, index), instance.scale);
    return vec3.normalize(
      v(),
      vec3.transformQuat(v(), stretched, quat.multiply([0, 0, 0, 1], entry.rot, instance.rot)),
    );
  };
  return { point, normal, indices };
}

describe.each(Object.entries(ENGINES))('%s', (target, engine) => {
  const number = fc.integer({ min: -300, max: 300 }).map((n) => n / 100);
  const factor = number.filter((n) => Math.abs(n) > 0.2);
  const triple = (each = number) => fc.tuple(each, each, each);

  it('puts every vertex of a turned, mirrored or sheared box where it belongs, with its faces outward', () => {
    fc.assert(
      fc.property(
        triple(),
        triple(),
        triple(),
        triple(),
        triple(factor),
        fc.option(number),
        (pos, [yaw, pitch, roll], partPos, turn, scale, shear) => {
          const partRot = quat.fromEuler([0, 0, 0, 1], ...turn.map((angle) => angle * 60));
          const local = matrixOf({ rot: partRot, pos: partPos, scale });
          if (shear !== null) mat4.multiply(local, local, [1, 0, 0, 0, shear, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
          const part = shear === null ? { pos: partPos, rot: partRot, scale } : { matrix: local };
          const scene = sceneOf(
            {
              meshes: { box: box() },
              snappers: [{ id: 'a', pos, rot: { yaw, pitch, roll }, model: [{ mesh: 'box', ...part }] }],
            },
            target,
          );

          const pose = mat4.fromTranslation(new Array(16), pos);
          mat4.multiply(
            pose,
            mat4.rotateX(pose, mat4.rotateY(pose, mat4.rotateZ(pose, pose, yaw), pitch), roll),
            local,
          );
          const expected = (point: number[]) => engine.point(vec3.transformMat4(v(), point, pose));
          const { point, normal, indices } = worldOf(scene, scene.entries[0]);
          expect(Math.min(...scene.entries[0].meshes[0].scale)).toBeGreaterThan(0);
          for (let corner = 0; corner < 8; corner++)
            expect(point(corner)).toEqual(near(expected(at(box().positions, corner)), 2));
          for (let first = 0; first < indices.length; first += 3) {
            const [a, b, c] = indices.slice(first, first + 3).map(point);
            const face = vec3.normalize(v(), vec3.cross(v(), vec3.sub(v(), b, a), vec3.sub(v(), c, a)));
            expect(vec3.dot(face, normal(indices[first]))).toBeCloseTo(engine.facing, 3);
            expect(vec3.dot(normal(indices[first]), vec3.sub(v(), a, expected([0.5, 0.5, 0.5])))).toBeGreaterThan(0);
          }
        },
      ),
      { seed: 7420, numRuns: 25 },
    );
  });

  it('gives the tangent sign and the V that the engine expects, and samples the same texel', () => {
    const quad = {
      positions: [0, 0, 0, 1, 0, 0, 0, 1, 0],
      uvs: [0.5, 0.25, 1, 0, 0, 1],
      tangents: [1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1],
    };
    const slot = { texture: 't', wrapV: 'clamp', offset: [0.1, 0.2], rotation: 0.7, scale: [2, 3] };
    const scene = sceneOf(
      {
        meshes: { quad },
        textures: { t: { data: png([1, 2, 3]) } },
        materials: { m: { normalTexture: slot } },
        snappers: [{ id: 'a', model: [{ mesh: 'quad', material: 'm' }] }],
      },
      target,
    );
    const [{ tangents, uvs }] = Object.values(scene.meshes);
    expect(tangents.slice(0, 4)).toEqual(near([...vec3.normalize(v(), engine.point([1, 0, 0])), engine.tangentW]));
    expect(uvs.slice(0, 2)).toEqual([0.5, engine.flipsV ? 0.75 : 0.25]);

    const sampled = ({ offset, rotation, scale }, [u, w]: number[]) => [
      Math.cos(rotation) * scale[0] * u + Math.sin(rotation) * scale[1] * w + offset[0],
      -Math.sin(rotation) * scale[0] * u + Math.cos(rotation) * scale[1] * w + offset[1],
    ];
    const [u, w] = sampled(slot, quad.uvs);
    expect(sampled(scene.materials.m.normalTexture, uvs)).toEqual(near([u, engine.flipsV ? 1 - w : w], 6));
  });

  it('scales pivots, ranges and planes once by the unit, and turns directions', () => {
    const snapper = {
      id: 'a',
      pivotPoint: [0, 0, 0.3048],
      light: { type: 'spot', range: 3.048, intensity: 5 },
      camera: { near: 0.3048, far: 30.48 },
    };
    const [{ pivotPoint, light, camera }] = sceneOf({ snappers: [snapper] }, target, 'ft').entries;
    const direction = (point: number[]) => near(vec3.normalize(v(), engine.point(point)));
    expect(pivotPoint).toEqual(direction([0, 0, 1]));
    expect(light).toMatchObject({ range: expect.closeTo(10), intensity: 5, direction: direction([0, 0, -1]) });
    expect(camera).toMatchObject({
      near: expect.closeTo(1),
      far: expect.closeTo(100),
      forward: direction([0, 1, 0]),
      up: direction([0, 0, 1]),
    });
  });

  it('keeps a 1 mm detail at survey coordinates, whether the pose or the vertices are far away', () => {
    const far = [500_000, 6_500_000, 0];
    const tip = far.map((value) => value + 0.001);
    const scene = sceneOf(
      {
        meshes: { near: box([0, 0, 0], [0.001, 0.001, 0.001]), far: box(far, tip) },
        snappers: [
          { id: 'posed', pos: far, model: [{ mesh: 'near' }] },
          { id: 'baked', model: [{ mesh: 'far' }] },
        ],
      },
      target,
      'm',
    );
    const metres = engine.point(tip).map((value) => (target === 'unreal' ? value / 100 : value));
    for (const entry of scene.entries) expect(worldOf(scene, entry).point(7)).toEqual(near(metres, 6));
  });
});

it('shares one derived mesh among all mirrored uses', () => {
  const scales = [
    [1, 1, 1],
    [-1, -1, 1],
    [-1, 1, 1],
    [1, -2, 1],
    [-1, -1, -3],
  ];
  const { meshes } = sceneOf(
    { meshes: { box: box() }, snappers: scales.map((scale, i) => ({ id: `s${i}`, model: [{ mesh: 'box', scale }] })) },
    'unity',
  );
  expect(Object.keys(meshes)).toHaveLength(2);
});

it('names the targets and units that exist', () => {
  expect(() => translatorFor('godot')).toThrow('target: "godot" is not one of source, left-handed, unreal');
  expect(() => translatorFor('unity', 'yd')).toThrow('unit: "yd" is not one of mm, cm, m, in, ft');
});

import fc from 'fast-check';
import { mat4, quat, vec3 } from 'gl-matrix';
import { describe, expect, it } from 'vitest';
import { completeMaterial } from '#space';
import { worldTriangles } from '../support/figures.js';
import { gltfOf, imported, png, rounded } from './models.js';
import { sceneOf, spaceOf } from './scene-of.js';

const doubles = () => [...mat4.create()];
const turn = (x: number, y: number, z: number) => quat.fromEuler([0, 0, 0, 1], x, y, z) as number[];
const image = { uri: `data:image/png;base64,${png().toString('base64')}` };
const withMaterials = (materials: object[], rest = {}) =>
  gltfOf({
    materials,
    meshes: [{ primitives: materials.map((_, material) => ({ attributes: { POSITION: 0 }, material })) }],
    ...rest,
  });

const angle = fc.integer({ min: -180, max: 180 });
const offset = fc.integer({ min: -5000, max: 5000 }).map((millimetres) => millimetres / 1000);
const factor = fc.constantFrom(1, -1, 0.0254, 2.5, -0.75, 1.3);
const pose = fc.record({
  translation: fc.tuple(offset, offset, offset),
  rotation: fc.tuple(angle, angle, angle).map((a) => turn(...a)),
});
const transform = fc.tuple(pose, fc.tuple(factor, factor, factor)).map(([rigid, scale]) => ({ ...rigid, scale }));
const matrixOf = ({ rotation, translation, scale }: { rotation: number[]; translation: number[]; scale: number[] }) =>
  mat4.fromRotationTranslationScale(doubles(), rotation, translation, scale);

describe('glTF transforms', () => {
  it('put every corner where the file does, through any mirror and shear', async () => {
    const check = fc.asyncProperty(transform, transform, async (parent, child) => {
      const { snapshot } = await imported(
        gltfOf({
          nodes: [
            { ...parent, children: [1] },
            { ...child, mesh: 0 },
          ],
        }),
      );
      const world = mat4.multiply(doubles(), matrixOf(parent), matrixOf(child));
      const corners = [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
      ].map((corner) => vec3.transformMat4([0, 0, 0], corner, world));
      if (mat4.determinant(world) < 0) corners.push(...corners.splice(1, 1));
      const [triangle] = worldTriangles(sceneOf(spaceOf(snapshot)));
      triangle.forEach(([x, y, z], at) => expect(vec3.distance([x, z, -y], corners[at])).toBeLessThan(1e-4));
    });
    await fc.assert(check, { seed: 2, numRuns: 100 });
  });

  it('leave the parts as they are when a parent moves', async () => {
    const check = fc.asyncProperty(transform, transform, pose, async (parent, child, moved) => {
      const modelUnder = async (above: object) =>
        (
          await imported(
            gltfOf({
              nodes: [
                { ...above, children: [1] },
                { ...child, mesh: 0 },
              ],
            }),
          )
        ).snappers[0].model;
      expect(await modelUnder({ ...parent, ...moved })).toEqual(await modelUnder(parent));
    });
    await fc.assert(check, { seed: 3, numRuns: 100 });
  });

  it('leave the parts as they are when a float32 matrix turns', async () => {
    const check = fc.asyncProperty(transform, async (node) => {
      const matrix = [...new Float32Array(matrixOf({ ...node, scale: [1, 2.5, 0.75] }))];
      const { snappers } = await imported(gltfOf({ nodes: [{ matrix, mesh: 0 }] }));
      expect(snappers[0].model).toEqual([
        { mesh: expect.any(String), material: expect.any(String), scale: [1, 0.75, 2.5] },
      ]);
    });
    await fc.assert(check, { seed: 4, numRuns: 100 });
  });

  it('keep survey coordinates, and come back unchanged in the gltf target', async () => {
    const node = { mesh: 0, translation: [500000.001, 12, -6500000.002], rotation: turn(0, 30, 0) };
    const [entry] = sceneOf(spaceOf((await imported(gltfOf({ nodes: [node] }))).snapshot), 'gltf').entries;
    expect([entry.pos, rounded(entry.rot, 12)]).toEqual([node.translation, rounded(node.rotation, 12)]);
  });

  it('follow up and unit', async () => {
    const { snappers, meshes } = await imported(gltfOf({ nodes: [{ mesh: 0, translation: [10, 20, 30] }] }), {
      up: 'z',
      unit: 'cm',
    });
    expect(snappers[0].pos).toEqual([0.1, 0.2, 0.3]);
    expect(rounded(Object.values(meshes))).toEqual([{ positions: [0, 0, 0, 0.01, 0, 0, 0, 0.01, 0] }]);
  });
});

describe('glTF snappers', () => {
  it('have ids that do not depend on the order of nodes', async () => {
    const room = (flip: boolean) => {
      const leaves = [
        { name: 'Desk', mesh: 0 },
        ...[1, 2, 3].map((x) => ({ name: 'Chair', mesh: x === 3 ? 1 : 0, translation: [x, 0, 0] })),
      ];
      return gltfOf({
        nodes: [{ name: 'Hall', children: [1] }, { name: 'Chair', mesh: 0 }, ...(flip ? leaves.reverse() : leaves)],
      });
    };
    const [first, second] = [await imported(room(false)), await imported(room(true))];
    expect(second.byId).toEqual(first.byId);
    expect(first.ids).toEqual([...first.interchangeable[0].toSorted(), 'Desk', 'Hall/Chair']);
    expect(first.interchangeable.map(({ length }) => length)).toEqual([3]);
    expect(first.byId['Hall/Chair']).toMatchObject({ name: 'Chair', path: ['Hall'] });
  });

  it('take an id from extras, and the meshes below that node as parts', async () => {
    const top = { name: 'top', mesh: 0, translation: [0, 0.7234567, 0], scale: [1.23456789, 1, 2] };
    const desk = {
      name: 'Desk',
      extras: { sceneshare: { id: 'desk-1', pivotPoint: [0, 1, 0] } },
      translation: [1, 0, 0],
      children: [1, 2],
    };
    const { snappers } = await imported(gltfOf({ nodes: [desk, top, { mesh: 1 }] }));
    const model = [{ name: 'top', pos: [0, 0, 0.7234567], scale: [1.23456789, 2, 1] }, {}];
    expect(snappers).toMatchObject([{ id: 'desk-1', name: 'Desk', pos: [1, 0, 0], pivotPoint: [0, 0, 1], model }]);
  });

  it('join only what is evidently one product', async () => {
    const ids = async (second: object, group?: 'file') =>
      (
        await imported(
          gltfOf({
            nodes: [
              { name: 'Sofa_legs', mesh: 0 },
              { name: 'Sofa_seat', mesh: 1, ...second },
            ],
          }),
          { group, fileName: 'a/Room.gltf' },
        )
      ).ids;
    expect(await ids({})).toEqual(['Sofa']);
    for (const second of [
      { name: 'Sofa_2' },
      { name: 'Desk_top' },
      { mesh: 0 },
      { translation: [0.5, 0, 0] },
      { scale: [9, 9, 9] },
    ]) {
      expect(await ids(second)).toHaveLength(2);
    }
    expect(await ids({ name: 'Desk' }, 'file')).toEqual(['Room']);
  });

  it('carry lights and cameras that look along -Z of the file', async () => {
    const { byId } = await imported(
      gltfOf({
        nodes: [{ extensions: { KHR_lights_punctual: { light: 0 } } }, { camera: 0 }],
        extensions: {
          KHR_lights_punctual: { lights: [{ type: 'spot', intensity: 40, range: 5, spot: { outerConeAngle: 0.5 } }] },
        },
        cameras: [{ name: 'Plan', type: 'orthographic', orthographic: { xmag: 4, ymag: 2, znear: 0, zfar: 9 } }],
      }),
    );
    expect(byId.Light.light).toMatchObject({
      type: 'spot',
      intensity: 40,
      range: 5,
      outerConeAngle: 0.5,
      direction: [0, 1, 0],
    });
    expect(byId.Plan.camera).toEqual({
      type: 'orthographic',
      height: 4,
      aspect: 2,
      near: 0,
      far: 9,
      forward: [0, 1, 0],
      up: [0, 0, 1],
    });
  });
});

describe('glTF materials', () => {
  it("have glTF's defaults, not the snapshot's", async () => {
    const { materials } = await imported(
      withMaterials([{ name: 'A', pbrMetallicRoughness: { baseColorFactor: [1, 1, 1, 0.5] } }]),
    );
    expect(completeMaterial(materials.A)).toMatchObject({ metallic: 1, roughness: 1, alphaMode: 'opaque' });
  });

  it('keep extensions, samplers and texture transforms', async () => {
    const extensions = {
      KHR_materials_unlit: {},
      KHR_materials_ior: { ior: 1.3 },
      KHR_materials_emissive_strength: { emissiveStrength: 7 },
      KHR_materials_transmission: { transmissionFactor: 0.9 },
      KHR_materials_sheen: { sheenColorFactor: [1, 0, 0], sheenRoughnessFactor: 0.4 },
      KHR_materials_clearcoat: { clearcoatFactor: 0.6, clearcoatTexture: { index: 0 } },
    };
    const placed = { offset: [0.1, 0.2], rotation: 1, scale: [2, 3] };
    const normalTexture = { index: 0, scale: 2, extensions: { KHR_texture_transform: { ...placed, texCoord: 1 } } };
    const samplers = [{ wrapS: 33071, wrapT: 33648, magFilter: 9728, minFilter: 9729 }];
    const rest = { samplers, images: [image], textures: [{ source: 0, sampler: 0 }] };
    const { materials, warnings } = await imported(withMaterials([{ name: 'A', extensions, normalTexture }], rest));
    expect(materials.A).toMatchObject({
      unlit: true,
      ior: 1.3,
      emissiveStrength: 7,
      transmission: 0.9,
      normalScale: 2,
    });
    expect(materials.A).toMatchObject({ sheenColor: [1, 0, 0], sheenRoughness: 0.4, clearcoat: 0.6 });
    const sampling = { wrapU: 'clamp', wrapV: 'mirror', magFilter: 'nearest', minFilter: 'linear', mipmaps: false };
    expect(materials.A.normalTexture).toMatchObject({ ...placed, ...sampling, uvSet: 1 });
    expect(warnings).toEqual(['clearcoatTexture is left out: material "A"']);
  });

  it('come from specular-glossiness as metal or not', async () => {
    const glossy = (name: string, diffuseFactor: number[], specularFactor: number[]) => ({
      name,
      extensions: { KHR_materials_pbrSpecularGlossiness: { diffuseFactor, specularFactor, glossinessFactor: 0.75 } },
    });
    const given = [glossy('gold', [0, 0, 0, 1], [1, 0.8, 0.3]), glossy('paint', [0.5, 0, 0, 1], [0.04, 0.04, 0.04])];
    const { materials } = await imported(withMaterials(given));
    expect(materials.gold).toMatchObject({ baseColor: [1, 0.8, 0.3, 1], metallic: 1, roughness: 0.25 });
    expect(materials.paint).toMatchObject({ baseColor: [0.5, 0, 0, 1], metallic: 0 });
  });

  it('are keyed by name, or by content where names clash', async () => {
    const given = [{ name: '__proto__' }, { name: 'B' }, { name: 'B', doubleSided: true }, {}];
    const keys = async (list: object[]) => Object.keys((await imported(withMaterials(list))).materials).sort();
    expect((await keys(given)).map((key) => key.replace(/~.*/, '~'))).toEqual(['B~', 'B~', '__proto__', 'material~']);
    expect(await keys(given.toReversed())).toEqual(await keys(given));
  });
});

describe('glTF that is partly read, or broken', () => {
  const primitive = (more: object) => ({ meshes: [{ primitives: [{ attributes: { POSITION: 0 }, ...more }] }] });
  const accessor = (more: object) => ({
    accessors: [0, 1].map(() => ({ componentType: 5126, count: 3, type: 'VEC3', ...more })),
  });

  it.each([
    [primitive({ mode: 0 }), 'points are left out: meshes[0]'],
    [primitive({ mode: 1 }), 'lines are left out: meshes[0]'],
    [primitive({ targets: [{ POSITION: 1 }] }), 'morph targets are left out: meshes[0]'],
    [{ nodes: [{ name: 'Arm', mesh: 0, skin: 0 }] }, 'skins are left out: "Arm"'],
    [{ animations: [{ name: 'Spin' }] }, 'animations are left out: "Spin"'],
    [{ extensionsUsed: ['ACME_glow'] }, 'the extension "ACME_glow" is not supported, and is left out'],
  ])('warns of what it leaves out (%#)', async (rest, warning) => {
    expect((await imported(gltfOf(rest))).warnings).toContain(warning);
  });

  const whole = gltfOf({});
  const asIndices = JSON.parse(whole).accessors.with(1, {
    bufferView: 0,
    byteOffset: 12,
    componentType: 5123,
    count: 3,
    type: 'SCALAR',
  });
  it.each([
    [gltfOf({ nodes: [{ mesh: 7 }] }), /^nodes\[0\].mesh: 7 is out of range/],
    [gltfOf({ nodes: [{ translation: [0, null, 0] }] }), /^nodes\[0\].translation\[1\]: null is not a finite/],
    [
      gltfOf({ nodes: [{ children: [0] }], scenes: [{ nodes: [0] }] }),
      /^nodes\[0\].children\[0\]: .* its own ancestor/,
    ],
    [gltfOf({}, new Array(18).fill(0).with(4, NaN)), /^meshes\[0\].primitives\[0\].positions\[4\]: NaN/],
    [
      gltfOf({ ...primitive({ indices: 1 }), accessors: asIndices }),
      /primitives\[0\].indices\[1\]: 16256 is out of range for 3/,
    ],
    [gltfOf(primitive({ material: 0 })), /^meshes\[0\].primitives\[0\].material: 0 is out of range/],
    [gltfOf(accessor({ bufferView: 0, count: 9 })), /^accessors\[0\]: 9 elements need 108 bytes/],
    [gltfOf(accessor({ count: 3e9 })), /maxDecodedBytes/],
    [gltfOf({ bufferViews: [{ buffer: 0, byteLength: 99 }] }), /^bufferViews\[0\]: .* truncated/],
    [gltfOf({ buffers: [{ byteLength: 72, uri: 'a.bin' }] }), /^buffers\[0\].uri: "a.bin" did not come with the model/],
    [gltfOf({ extensionsRequired: ['ACME_squeeze'] }), /needs the extension "ACME_squeeze"/],
    [
      gltfOf(primitive({ extensions: { KHR_draco_mesh_compression: { bufferView: 0, attributes: { POSITION: 0 } } } })),
      /draco_mesh_compression is damaged/,
    ],
    [gltfOf({ asset: { version: '1.0' } }), /glTF 1.0; export it as glTF 2.0/],
    [whole.slice(0, 100), /JSON is truncated at line 1/],
    ['glTF\x02\0\0\0\x7f\0\0\0\0\0\0\0JSON', /GLB is truncated: it has 20 of its 127 bytes/],
  ])('names the place and the cause (%#)', async (file, message) => {
    await expect(imported(file)).rejects.toMatchObject({
      name: 'SceneshareError',
      message: expect.stringMatching(message),
    });
  });

  it('holds to the limits', async () => {
    const file = gltfOf({ nodes: [{ mesh: 0, children: [1] }, { mesh: 0, children: [2] }, { mesh: 0 }] });
    await expect(imported(file, { maxSnappers: 2 })).rejects.toThrow(/maxSnappers/);
    await expect(imported(file, { maxNesting: 1 })).rejects.toThrow(/nodes\[2\] .*maxNesting/);
    expect((await imported(file, { maxSnappers: 3, maxNesting: 2 })).ids).toHaveLength(3);
  });
});

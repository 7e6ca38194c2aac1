import { join } from 'node:path';
import { validateBytes } from 'gltf-validator';
import { expect, it } from 'vitest';
import { importModel } from '#importers';
import { GlbTransmitter, type Snapshot, type SnapshotSpace } from '#sceneshare';
import { importPath, sceneOf } from '../importers/scene-of.js';
import { describeNeeding, SAMPLES } from '../support/needs.js';
import { startService } from '../support/service.js';
import { box, DESK, png, triangle } from '../support/shapes.js';
import { CHOICES, connect, FAR, SHOWROOM, spaceWith, variantsOf } from './showroom.js';

async function glbOf(drawing: SnapshotSpace, snapshot: Snapshot = {}) {
  let file = new Uint8Array();
  await connect(
    drawing,
    new GlbTransmitter((bytes) => void (file = new Uint8Array(bytes)), variantsOf(drawing, snapshot)),
  ).flushAndWait();
  return file;
}

function jsonOf(glb: Uint8Array) {
  return JSON.parse(Buffer.from(glb.subarray(20, 20 + Buffer.from(glb).readUInt32LE(12))).toString());
}

/** Errors and warnings. A mesh that came without tangents gets none, which the validator remarks on. */
async function faultsOf(glb: Uint8Array) {
  const { issues } = await validateBytes(glb, { ignoredIssues: ['MESH_PRIMITIVE_GENERATED_TANGENT_SPACE'] });
  return issues.messages.filter(({ severity }) => severity < 2);
}

/** The scene in an order of its own. Aiming a light takes it through a quaternion, which costs the last digits. */
function comparable({ space }: SnapshotSpace) {
  const { entries, materials } = sceneOf(space, 'source');
  const rounded = (value: unknown) =>
    value && JSON.parse(JSON.stringify(value, (_, item) => (typeof item === 'number' ? +item.toFixed(12) + 0 : item)));
  return entries
    .map((entry) => ({
      ...entry,
      meshes: entry.meshes.map((part) => ({ ...part, material: materials[part.material] })),
      light: rounded(entry.light),
      camera: rounded(entry.camera),
    }))
    .sort((a, b) => a.id.localeCompare(b.id));
}

async function expectRoundTrip(snapshot: Snapshot) {
  const first = spaceWith(snapshot);
  const glb = await glbOf(first, snapshot);
  expect(await faultsOf(glb)).toEqual([]);
  const again = (await importModel(glb)).snapshot;
  expect(comparable(spaceWith(again))).toEqual(comparable(first));
  expect([again.presets, again.props]).toEqual([snapshot.presets, snapshot.props]);
}

it('is clean under the Khronos validator, and reads back as the same scene', () => expectRoundTrip(SHOWROOM));

it('keeps survey coordinates, and a turn of a millionth of a radian', async () => {
  const node = jsonOf(await glbOf(spaceWith(SHOWROOM))).nodes.find(({ name }) => name === 'far');
  expect(node.translation).toEqual([FAR[0], FAR[2], -FAR[1]]);
  expect(node.rotation[1]).toBeCloseTo(5e-7, 15);
});

it('stores the vertices of 500 chairs in two colours once', async () => {
  const snappers = Array.from({ length: 500 }, (_, at) => ({
    id: `chair-${at}`,
    pos: [at, 0, 0],
    model: [{ mesh: 'seat', material: at % 2 ? 'red' : 'blue' }],
  }));
  const materials = { red: { baseColor: [1, 0, 0] }, blue: { baseColor: [0, 0, 1] } };
  const json = jsonOf(await glbOf(spaceWith({ meshes: { seat: box() }, materials, snappers })));
  expect([json.meshes.length, json.accessors.length]).toEqual([2, 3]);
  expect(json.materials.map(({ name }) => name).sort()).toEqual(['blue', 'red']);
});

it.each<[string, Snapshot]>([
  ['nothing', {}],
  ['a light alone', { snappers: [{ id: 'a', light: { type: 'directional', range: 5, color: [4, 2, 0] } }] }],
  [
    'a spot with a hard edge',
    { snappers: [{ id: 'a', light: { type: 'spot', innerConeAngle: 1, outerConeAngle: 1 } }] },
  ],
  ['a camera without a far plane', { snappers: [{ id: 'a', camera: { type: 'orthographic', near: 0 } }] }],
  [
    'values that glTF does not allow',
    {
      meshes: {
        bare: { ...box(), colors: Array(24).fill(1.5) },
        odd: { ...triangle(), tangents: [1, 0, 0, 0, 3, 0, 0, -0.5, 0, 0, 0, 1] },
      },
      textures: { a: { data: png([1, 2, 3]) } },
      materials: {
        a: { emissive: [8, 4, 0], ior: 0.5, baseColorTexture: { texture: 'a', uvSet: 1 } },
        b: { unlit: true, transmission: 1, emissiveStrength: 2 },
      },
      snappers: [
        { id: 'a', model: [{ mesh: 'bare', material: 'a' }, { mesh: 'odd', material: 'b' }, { mesh: 'bare' }] },
      ],
    },
  ],
])('writes a valid file for %s', async (_, snapshot) => {
  expect(await faultsOf(await glbOf(spaceWith(snapshot)))).toEqual([]);
});

it('tells apart equal ids of several sources, and leaves out what is suspended', async () => {
  const drawing = spaceWith(DESK);
  drawing.put({ ...DESK, snappers: [...DESK.snappers, { id: 'away', state: 'suspended' }] }, 'annex');
  const { snapshot } = await importModel(await glbOf(drawing));
  expect(snapshot.snappers?.map(({ id }) => id)).toEqual(['annex/desk-1', 'default/desk-1']);
});

it("offers a space's presets as material variants", async () => {
  const { client } = await startService();
  await client.put('office', CHOICES);
  const glb = await client.export('office', 'glb');
  expect(await faultsOf(glb)).toEqual([]);
  const { extensions, nodes, meshes, materials } = jsonOf(glb);
  expect(extensions.KHR_materials_variants.variants).toEqual([{ name: 'Hav & himmel' }, { name: 'weave' }]);
  const choicesOf = (id: string) => {
    const [primitive] = meshes[nodes[nodes.find(({ name }) => name === id).children[0]].mesh].primitives;
    const mappings = primitive.extensions?.KHR_materials_variants.mappings ?? [];
    return [primitive, ...mappings].map(({ material, variants = [] }) => materials[material].name + variants);
  };
  expect(['a', 'b', 'c'].map(choicesOf)).toEqual([['red', 'blue0', 'woven1'], ['blue', 'blue0', 'woven1'], ['red']]);
});

it('holds no vessel, and no material that one lends', async () => {
  const drawing = spaceWith(DESK);
  const plain = await glbOf(drawing);
  drawing.space.vessels.put({ key: 'here', kind: 'marker', pos: [1, 2, 3] });
  drawing.space.get('desk-1')?.vessels.put({ key: 'ghost', kind: 'override', material: { baseColor: [1, 1, 1, 0.5] } });
  expect(sceneOf(drawing.space, 'source').entries.length).toBeGreaterThan(1);
  expect(Buffer.compare(await glbOf(drawing), plain)).toBe(0);
});

it('gives the same bytes for the same scene, in whatever order it was written', async () => {
  const reversed = { ...SHOWROOM, snappers: SHOWROOM.snappers?.toReversed() };
  expect(Buffer.compare(await glbOf(spaceWith(reversed)), await glbOf(spaceWith(SHOWROOM)))).toBe(0);
});

describeNeeding(['samples'], 'the sample models', () => {
  it.each([
    'gltf/SheenChair/glTF/SheenChair.gltf',
    'gltf/GlamVelvetSofa/glTF-Binary/GlamVelvetSofa.glb',
    'ifc/PCERT-Building/building-architecture.ifc',
    'obj/assimp/cube_with_vertexcolors.obj',
    'obj/assimp/empty_mat.obj',
  ])('%s is the same after export and import', async (path) => {
    await expectRoundTrip((await importPath(join(SAMPLES, path))).snapshot);
  });
});

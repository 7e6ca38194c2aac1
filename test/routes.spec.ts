import { describe, expect, it } from 'vitest';
import { hashOf } from '#geometry';
import { encodeEdit, encodeSnapshot, wire } from '#protocol';
import { expectInStep } from './support/in-step.js';
import { startService } from './support/service.js';
import { box, DESK, png, triangle } from './support/shapes.js';

const SPACE = '/v1/spaces/office';
const counts = (added: number, updated: number, moved: number, removed: number) => ({ added, updated, moved, removed });

async function withDesk() {
  const service = await startService();
  await service.request('PUT', SPACE, DESK);
  return service;
}

describe('writing', () => {
  it('diffs a snapshot, whatever its order and keys', async () => {
    const { request } = await startService();
    const snapper = (id: string, more = {}, mesh = 'm') => ({ id, model: [{ mesh }], ...more });
    const put = async (snappers: object[], meshes: object = { m: box() }) =>
      (await request('PUT', SPACE, { meshes, snappers })).body;
    await put(['a', 'b', 'c', 'd'].map((id) => snapper(id)));
    expect(await put(['d', 'c', 'b', 'a'].map((id) => snapper(id, { rot: { yaw: 0 } })))).toMatchObject({
      revision: 1,
      ...counts(0, 0, 0, 0),
    });
    const next = [snapper('a'), snapper('b', { pos: [1, 0, 0] }), snapper('c', { state: 'suspended' }), snapper('e')];
    expect(await put(next)).toMatchObject({ revision: 2, ...counts(1, 1, 1, 1) });
    expect(
      await put(
        next.map(({ id, model, ...rest }) => snapper(id, rest, 'renamed')),
        { renamed: box() },
      ),
    ).toMatchObject(counts(0, 0, 0, 0));
    expect((await request('PATCH', SPACE, { meshes: { renamed: triangle() } })).body).toMatchObject(counts(0, 4, 0, 0));
    const { entries, meshes } = (await request('GET', `${SPACE}/scene?target=source`)).body;
    expect([entries.map(({ objectId }) => objectId).sort(), Object.values(meshes)]).toEqual([
      ['a', 'b', 'e'],
      [{ vertexCount: 3, triangleCount: 1 }],
    ]);
  });

  it('keeps sources apart, and entry ids the same after a restart and a re-import', async () => {
    const service = await withDesk();
    await service.request('PUT', `${SPACE}?source=cet`, { ...DESK, materials: { pine: { baseColor: [0, 1, 0] } } });
    const scene = async () => {
      const { entries, materials } = await service.client.scene('office');
      return entries.map(({ id, source, meshes }) => [source, id, materials[meshes[0].material].baseColor[0]]).sort();
    };
    const before = await scene();
    expect(before).toEqual([
      ['cet', expect.stringMatching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/), 0],
      ['default', '52589401-8397-81a5-bf3d-054fa0e3635a', 0.8],
    ]);
    expect((await service.client.snapshot('office')).snappers?.map(({ id }) => id)).toEqual(['desk-1', 'cet/desk-1']);
    expect((await service.request('PUT', SPACE, {})).body).toMatchObject({ removed: 1 });
    await service.restart();
    await service.request('PUT', SPACE, DESK);
    expect(await scene()).toEqual(before);
    expect(await service.client.spaces()).toMatchObject([{ name: 'office', snappers: 2, revision: 4 }]);
  });

  it('reads back a snapshot that changes nothing, as JSON and as protobuf', async () => {
    const service = await startService();
    await service.request('PUT', SPACE, {
      meshes: {
        far: box([500_000, 0, 0], [500_001.001, 1, 1]),
        tinted: { ...triangle(), colors: [1, 0, 0, 0, 1, 0, 0, 0, 1] },
      },
      textures: { t: { data: png([1, 2, 3]).toString('base64') } },
      materials: { m: { baseColorTexture: { texture: 't', wrapU: 'clamp' } }, spare: {} },
      snappers: [
        {
          id: '椅子',
          rot: [0, 0, 0.7071, 0.7071],
          path: ['A', ''],
          model: [{ mesh: 'far', material: 'm', scale: [-1, 1, 1] }, { mesh: 'tinted' }],
        },
        { id: 'lamp', state: 'doomed', light: { type: 'spot', direction: [1, 1, 0] }, camera: { far: 9 } },
      ],
    });
    for (const [path, accept] of [
      ['', 'application/json'],
      ['', 'application/x-protobuf'],
      ['?geometry=false', '*/*'],
    ]) {
      const bytes = new Uint8Array(
        await (await fetch(service.url + SPACE + path, { headers: { accept } })).arrayBuffer(),
      );
      expect((await service.request('PUT', SPACE, bytes)).body).toMatchObject({ revision: 1, warnings: [] });
    }
    const scene = await expectInStep(service, { space: 'office', target: 'unity' });
    for (const [hash, { positions, normals, uvs, indices, colors }] of scene.meshes) {
      const arrays = Object.entries({ positions, normals, uvs, indices, colors }).map(([name, array]) => [
        name,
        array && new Uint8Array(array.buffer),
      ]);
      expect(hashOf(wire.Mesh.encode(Object.fromEntries(arrays)).finish())).toBe(hash);
    }
  });

  it('reads JSON in any encoding and under any content type, and protobuf', async () => {
    const { request } = await startService();
    const snapshot = { snappers: [{ id: 'SKÅP' }] };
    const text = `\n${JSON.stringify(snapshot, null, 2).replaceAll('\n', '\r\n')}`;
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    const bodies = [
      encodeSnapshot(snapshot),
      text,
      `\ufeff${text}`,
      utf16,
      Buffer.from(utf16).swap16(),
      Buffer.from(text, 'latin1'),
    ];
    for (const body of bodies) {
      for (const type of [
        'application/json',
        'text/plain',
        'application/x-www-form-urlencoded',
        'application/x-protobuf',
      ]) {
        expect((await request('PUT', SPACE, body, { 'content-type': type })).body).toMatchObject({ revision: 1 });
      }
    }
    expect((await request('PATCH', SPACE, encodeEdit({ remove: ['SKÅP'] }))).body).toMatchObject({ removed: 1 });
  });

  it('takes a snapshot that is too large for the event loop', async () => {
    const service = await startService();
    const snappers = Array.from({ length: 5000 }, (_, i) => ({
      id: `s${i}`,
      pos: [i, 0, 0],
      props: { i },
      model: [{ mesh: 'm' }],
    }));
    expect((await service.request('PUT', SPACE, { meshes: { m: box() }, snappers })).body).toMatchObject({
      added: 5000,
    });
    snappers[4321].pos = [1, 2];
    expect((await service.request('PUT', SPACE, { meshes: { m: box() }, snappers })).body).toMatchObject({
      status: 422,
      field: 'snappers[4321].pos',
    });
    expect((await expectInStep(service, { space: 'office' })).entries.size).toBe(5000);
  });

  it('shows and highlights whatever numbers it has accepted', async () => {
    const service = await startService();
    const placements = [
      { scale: [-1e-100, 1e-100, 1e-100] },
      { scale: [-1e-170, 1e15, 1e15] },
      { matrix: [1e15, 1e15, 0, 0, 0, 1e15, 0, 0, 0, 0, 1e15, 0, 0, 0, 0, 1] },
    ];
    const propDefs = { reach: { type: 'distance', max: Number.MAX_VALUE, domain: [1, 1e308] } };
    const model = placements.map((placement) => ({ mesh: 'm', ...placement }));
    await service.client.put('office', { meshes: { m: box() }, snappers: [{ id: 'a', model, propDefs }] });
    const options = { space: 'office', target: 'unreal' };
    const renderer = service.renderer(options);
    await renderer.select([{ source: 'default', objectId: 'a' }]);
    const [entry, highlight] = (await expectInStep(service, options, renderer)).entries.values();
    expect(entry.propDefs.reach.max).toBe(1.7976931348623e308);
    expect(highlight.vessel?.kind).toBe('highlight');
  });

  it('treats what is empty in protobuf as it does in JSON', async () => {
    const { client } = await withDesk();
    const edit = { set: [{ id: 'desk-1', props: {} }] };
    expect(await client.patch('office', edit)).toMatchObject({ revision: 1, updated: 0 });
    await expect(client.patch('office', { put: [{ id: 'x', pos: [] }] })).rejects.toThrow('put[0].pos: needs numbers');
  });

  it('empties the renderers of a deleted space, which can be written again', async () => {
    const service = await withDesk();
    const renderer = service.renderer({ space: 'office' });
    await renderer.synced(1);
    expect((await service.request('DELETE', SPACE)).status).toBe(204);
    await renderer.until(({ entries, materials, meshes }) => entries.size + materials.size + meshes.size === 0);
    for (const [method, path, body] of [
      ['GET', ''],
      ['DELETE', ''],
      ['PATCH', '', {}],
      ['GET', '/scene'],
      ['GET', '/statistics'],
    ] as const) {
      expect((await service.request(method, SPACE + path, body)).body).toMatchObject({
        status: 404,
        detail: 'there is no space "office"',
      });
    }
    expect(await service.client.spaces()).toEqual([]);
    expect((await service.request('PUT', SPACE, DESK)).body).toMatchObject({ revision: 3, added: 1 });
    await expectInStep(service, { space: 'office' }, renderer);
  });
});

it('refuses bad input by place and cause, applies none of it, and tells no renderer', async () => {
  const service = await withDesk();
  const renderer = service.renderer({ space: 'office' });
  await renderer.synced(1);
  let steps = 0;
  renderer.on('edits', () => steps++);
  const good = { id: 'good', model: [{ mesh: 'top' }] };
  const mesh = (fields: object) => ({
    meshes: { m: { ...triangle(), ...fields } },
    put: [good, { id: 'x', model: [{ mesh: 'm' }] }],
  });
  const cases: [unknown, string, string?][] = [
    [mesh({ indices: [0, 1, 3] }), 'meshes.m.indices[2]: 3 is out of range for 3 vertices'],
    [mesh({ indices: [0, 1, -1] }), 'meshes.m.indices[2]: -1 is out of range'],
    [mesh({ indices: [0, 1] }), 'meshes.m.indices: 2 indices do not make whole triangles'],
    [mesh({ uvs: [0, 0] }), 'meshes.m.uvs: 3 vertices need 6 numbers, but there are 2'],
    [mesh({ positions: [0, 0, 0, 1, null, 0, 0, 1, 0] }), 'meshes.m.positions[4]: null is not a finite number'],
    [
      encodeEdit(mesh({ positions: [0, 0, 0, 1, NaN, 0, 0, 1, 0] })),
      'meshes.m.positions[4]: NaN is not a finite number',
    ],
    [encodeEdit({ move: [{ id: 'desk-1', pos: [0, NaN, 0] }] }), 'move[0].pos[1]: NaN is not a finite number'],
    ['{"move": [{"id": "desk-1", "pos": [1e999, 0, 0]}]}', 'move[0].pos[0]: Infinity is not a finite number'],
    [{ put: [good, { id: 'x', model: [{ mesh: 'nope' }] }] }, 'put[1].model[0].mesh: there is no mesh "nope"'],
    [
      { put: [{ id: 'x', model: [{ mesh: 'top', material: 'oak' }] }] },
      'put[0].model[0].material: there is no material "oak"',
    ],
    [
      { materials: { m: { normalTexture: { texture: 't' } } } },
      'materials.m.normalTexture.texture: there is no texture "t"',
    ],
    [{ textures: { t: { data: 'C:\\oak.png' } } }, 'textures.t.data: is not base64; the service reads no path or URL'],
    [{ put: [good, good] }, 'put[1].id: duplicate id "good"'],
    [{ put: [{ id: 'x', position: [1, 2, 3] }] }, 'put[0].position: unknown field "position"'],
    [{ put: [{ id: 'x', rot: { jaw: 1 } }] }, 'put[0].rot.jaw: unknown field "jaw"'],
    [{ put: [{ id: 'x', rot: [0, 0, 0, 0] }] }, 'put[0].rot: a quaternion of zero length'],
    [
      { put: [{ id: 'x', camera: { forward: [1e-323, 1e-323, 0], up: [1, 1, 0] } }] },
      'put[0].camera.forward: a direction cannot be of zero length',
    ],
    [{ put: [{ name: 'x' }] }, 'put[0].id: is missing'],
    [{ put: [good], move: [{ id: 'ghost', pos: [0, 0, 0] }] }, 'move[0].id: there is no snapper "ghost"'],
    [
      { materials: { pine: { baseColor: [204, 153, 77] } } },
      'materials.pine.baseColor[0]: must be at most 1, but is 204',
    ],
    [{ snappers: [] }, 'snappers: unknown field "snappers"'],
    [[], 'needs an object, but is an array'],
    ['{"put": [{"id": "x"', 'not valid JSON: it is cut short'],
    ['{\n  "put": [{"id": "x",}]\n}', 'at line 2, column 22'],
    [
      encodeEdit(mesh({})).subarray(0, 40),
      'not a sceneshare.v1.Edit message: it is cut short',
      'application/x-protobuf',
    ],
    [Uint8Array.of(0x7a, 1, 0), 'field number 15 is unknown in Edit', 'application/x-protobuf'],
    ['', 'the body is empty'],
  ];
  for (const [body, message, type = 'application/json'] of cases) {
    const answer = await service.request('PATCH', SPACE, body, { 'content-type': type });
    expect(answer.body.detail).toContain(message);
    expect([answer.status, answer.headers.get('content-type')]).toEqual([
      expect.toBeOneOf([400, 422]),
      expect.stringContaining('problem+json'),
    ]);
  }
  expect((await service.request('PUT', `${SPACE}?sorce=cet`, {})).body.detail).toContain('unknown field "sorce"');
  expect((await service.request('GET', `${SPACE}/scene?target=godot`)).body.field).toBe('target');
  expect((await service.request('PUT', '/v1/spaces/a%2Fb', {})).body.field).toBe('space');
  expect((await service.request('PUT', '/v1/spaces/new', { snappers: [good] })).status).toBe(422);

  expect((await service.client.spaces()).map(({ name, revision }) => [name, revision])).toEqual([['office', 1]]);
  await service.request('PATCH', SPACE, { remove: ['desk-1'] });
  await expectInStep(service, { space: 'office' }, renderer);
  expect(steps).toBe(1);
});

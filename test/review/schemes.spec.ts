import { describe, expect, it } from 'vitest';
import type { SceneChanges } from '#client';
import { expectInStep } from '../support/in-step.js';
import { startService } from '../support/service.js';
import { chair, entryOf, showroom } from './showroom.js';

const options = { space: 'room', target: 'unreal' };

async function room(snapshot = showroom()) {
  const service = await startService({ upkeepDelayMs: 1 });
  await service.client.put('room', snapshot);
  const props = async (id: string) =>
    (await service.client.snapshot('room')).snappers?.find((each) => each.id === id)?.props;
  return { service, props, schemes: service.client.schemes('room') };
}

describe('props', () => {
  it("gives distances in the renderer's unit, with their range", async () => {
    const { service } = await room({
      ...showroom(),
      props: { ceiling: 2.7 },
      propDefs: { ceiling: { type: 'distance' } },
    });
    const scene = await expectInStep(service, options);
    expect(entryOf(scene, 'a')).toMatchObject({
      props: { fabric: 'red', height: 45 },
      propDefs: { height: { min: 40, max: 55 } },
    });
    expect(scene.props).toEqual({ ceiling: 270 });
  });

  it.each([
    [{ count: 1.5 }, 'set[0].props.count: needs integer, and 1.5 would lose precision'],
    [{ sizes: [1, 'two'] }, 'set[0].props.sizes[1]: needs number, but is "two"'],
    [{ note: 3 }, 'set[0].props.note: needs text, but is 3'],
    [{ height: 0.9 }, 'set[0].props.height: 0.9 is above the greatest value, 0.55'],
    [{ fabric: 'plaid' }, 'there is no material "plaid"'],
  ])('refuses %j by name', async (props, message) => {
    const propDefs = { count: { type: 'integer' }, sizes: { type: 'list<number>' }, height: { max: 0.55 } };
    const { service } = await room(
      showroom(chair('a', { props: { fabric: 'red', count: 1, sizes: [], note: '' }, propDefs })),
    );
    await expect(service.client.patch('room', { set: [{ id: 'a', props }] })).rejects.toThrow(message);
  });

  it('takes back the very distance that a renderer was offered', async () => {
    const propDefs = { width: { type: 'distance', domain: [1, 28 * 0.0254] }, depth: { type: 'distance', min: 1 / 3 } };
    const { service, props } = await room(showroom({ id: 'a', props: { width: 1, depth: 1 }, propDefs }));
    const renderer = service.renderer(options);
    await renderer.synced(1);
    const entry = entryOf(renderer.scene, 'a');
    await renderer.change([{ entry, props: { width: 71.12, depth: entry.propDefs.depth.min ?? 0 } }]);
    expect(await props('a')).toEqual({ width: 28 * 0.0254, depth: 1 / 3 });
  });

  it('reads several sources back as a snapshot whose fabrics can still be switched', async () => {
    const { client } = (await room({ snappers: [{ id: 'floor' }] })).service;
    const untyped = chair('b', { props: { fabric: 'green' }, propDefs: {} });
    const presets = { ocean: { values: { fabric: 'blue' } } };
    await client.put('room', { ...showroom(chair('a'), untyped), presets }, { source: 'cet' });
    await client.put('copy', await client.snapshot('room'));
    await client.schemes('copy').apply('ocean');
    const { entries, materials } = await client.scene('copy');
    const colours = entries.flatMap(({ meshes }) => meshes.map(({ material }) => materials[material].baseColor));
    expect(colours).toEqual([
      [0, 0, 1, 1],
      [0, 1, 0, 1],
    ]);
  });

  it('keeps the order of lists, and none in maps', async () => {
    const snapshot = (value) => showroom({ id: 'a', props: JSON.parse(`{"__proto__": ${JSON.stringify(value)}}`) });
    const { service } = await room(snapshot({ x: 1, y: [1, 2] }));
    expect(await service.client.put('room', snapshot({ y: [1, 2], x: 1 }))).toMatchObject({ revision: 1 });
    expect(await service.client.put('room', snapshot({ x: 1, y: [2, 1] }))).toMatchObject({ revision: 2, updated: 1 });
  });
});

describe('schemes', () => {
  it('changes every chair in one step, with no geometry, and can change them back', async () => {
    const { service } = await room();
    const renderer = service.renderer(options);
    await renderer.synced(1);
    const { assetBytes } = renderer.traffic;
    for (const fabric of ['blue', 'red']) {
      const stored = await service.request('PUT', '/v1/spaces/room/schemes/look', { values: { fabric } });
      await renderer.synced(stored.body.revision);
      const steps: SceneChanges[] = [];
      const stop = renderer.on('edits', (changes) => steps.push(changes));
      const { body } = await service.request('POST', '/v1/spaces/room/schemes/look/apply');
      expect(body).toMatchObject({ updated: 2, moved: 0, skipped: 0 });
      await renderer.synced(body.revision);
      stop();
      expect(steps.map(({ updated }) => updated.map(({ meshes }) => meshes[0].material))).toEqual([[fabric, fabric]]);
    }
    expect(renderer.traffic.assetBytes).toBe(assetBytes);
    await expectInStep(service, options, renderer);
  });

  it('applies to a selection, under other keys, and to sub-objects', async () => {
    const panel = {
      id: 'panel',
      props: { tiles: [{ fabric: 'red' }] },
      model: [{ mesh: 'seat', materialProp: 'tiles.0.fabric' }],
    };
    const sofa = { id: 'sofa', props: { seat: 'red', back: 'red' } };
    const { schemes, props } = await room(
      showroom(chair('a'), chair('b'), chair('child', { path: ['panel'] }), panel, sofa),
    );
    await schemes.put('blue', { values: { fabric: 'blue' } });

    expect(await schemes.apply('blue', { selection: ['a', 'panel'] })).toMatchObject({ updated: 1 });
    expect(await schemes.apply('blue', { selection: ['panel'], subObjects: true })).toMatchObject({ updated: 2 });
    await schemes.apply('blue', { pushAs: { fabric: ['seat', 'back'] } });
    expect(await Promise.all(['a', 'b', 'child', 'panel', 'sofa'].map(props))).toMatchObject([
      { fabric: 'blue' },
      { fabric: 'red' },
      { fabric: 'blue' },
      { tiles: [{ fabric: 'blue' }] },
      { seat: 'blue', back: 'blue' },
    ]);
  });

  it('skips snappers that do not offer a value, and refuses a wrong type whole', async () => {
    const { schemes, props } = await room(showroom(chair('a'), chair('open', { propDefs: {} })));
    await schemes.put('green', { values: { fabric: 'green' } });
    expect(await schemes.apply('green')).toMatchObject({
      updated: 1,
      skipped: 1,
      warnings: [expect.stringContaining('"a"')],
    });
    await schemes.put('plaid', { values: { fabric: 'plaid' } });
    await expect(schemes.apply('plaid')).rejects.toThrow('no snapper can take the scheme');
    await schemes.put('wrong', { values: { fabric: 'blue', height: 'tall' } });
    await expect(schemes.apply('wrong')).rejects.toThrow('snappers.a.props.height: needs distance, but is "tall"');
    expect(await props('a')).toMatchObject({ fabric: 'red' });
  });

  it('follows renamed keys from the version that a scheme was written for', async () => {
    const { service, schemes, props } = await room(showroom({ id: 'a', props: { cloth: 'red' } }));
    await schemes.put('old', { values: { cloth: 'blue' } });
    const renames = [
      { version: 1, from: 'cloth', to: 'textile' },
      { version: 2, from: 'textile', to: 'fabric' },
    ];
    await service.client.put('room', { ...showroom({ id: 'a', props: { fabric: 'red', cloth: 'new' } }), renames });
    await schemes.put('new', { values: { cloth: 'other' } });
    await schemes.apply('old');
    await schemes.apply('new');
    expect(await props('a')).toEqual({ fabric: 'blue', cloth: 'other' });
  });

  it('takes a preset with no values in protobuf, as it does in JSON', async () => {
    const { service, schemes } = await room(showroom());
    await service.client.patch('room', { presets: { blank: { values: {} } } });
    expect(await schemes.get('blank')).toEqual({ values: {} });
  });

  it('lists presets and saved schemes without values, and keeps a clash as a copy', async () => {
    const { service, schemes } = await room({
      ...showroom(),
      presets: { oak: { group: 'Wood', values: { fabric: 'blue' } } },
    });
    const saved = service.client.savedSchemes();
    await saved.put('calm', { values: { fabric: 'blue' } });
    await schemes.put('calm', { values: { fabric: 'red', piping: 'green', height: 0.5 } });
    expect(await schemes.list()).toEqual([
      { key: 'calm', label: 'calm', origin: 'embedded' },
      { key: 'oak', label: 'oak', group: 'Wood', origin: 'preset', source: 'default' },
      { key: 'calm (1)', label: 'calm (1)', origin: 'saved' },
    ]);
    expect(await schemes.embed('calm')).toBe('calm (1)');
    await schemes.propagate('calm', 'fabric');
    expect(await schemes.save('calm')).toBe('calm (1)');
    expect(await saved.get('calm (1)')).toEqual({ values: { fabric: 'red', piping: 'red', height: 0.5 } });
    await expect(schemes.delete('oak')).rejects.toThrow('is a preset');
    expect(await schemes.apply('oak')).toMatchObject({ updated: 2 });
  });

  it('survives compaction and a restart, and goes with its space', async () => {
    const { service, schemes } = await room({
      ...showroom(),
      props: { floor: 2 },
      presets: { oak: { values: { fabric: 'blue' } } },
    });
    await schemes.put('calm', { values: { height: 0.5 } });
    await schemes.apply('calm');
    await service.client.put('room', showroom(), { source: 'gone' });
    await service.client.put(
      'room',
      { meshes: { m: { positions: [0, 0, 0, 5, 0, 0, 0, 5, 0] } }, snappers: [{ id: 'x', model: [{ mesh: 'm' }] }] },
      { source: 'gone' },
    );
    await service.client.put('room', {}, { source: 'gone' });
    await expect
      .poll(async () => (await service.request('GET', '/v1/tasks')).body.tasks)
      .toContainEqual(expect.objectContaining({ kind: 'collect', state: 'completed' }));
    await schemes.apply('oak');
    const before = await service.client.snapshot('room');
    await service.restart();
    expect(await service.client.snapshot('room')).toEqual(before);
    expect(await service.client.put('room', before)).toMatchObject({ revision: before.revision });
    expect(await schemes.get('calm')).toEqual({ values: { height: 0.5 } });
    await service.client.delete('room');
    await service.client.put('room', {});
    expect(await schemes.list()).toEqual([]);
  });
});

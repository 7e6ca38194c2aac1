import { expect, it } from 'vitest';
import type { FileType } from '#server';
import { listen, onBothStores } from './nodes.js';

onBothStores((start) => {
  async function team() {
    const [first, second] = await start();
    await first.client.put('room', {});
    return { first, second, nodes: [...new Set([first, second])] };
  }

  it.each(['section', 'paper-group', 'scenario'] as const)(
    'shares the map of a %s, and obeys its lease',
    async (kind) => {
      const { first, second } = await team();
      const [mine, theirs] = [first, second].map(({ client }) => client.auxiliary('room', kind, 'Plan/1'));
      const values = [
        ['text', 'SKÅP'],
        ['__proto__', { a: [1] }],
        ['nothing', null],
        ['zero', 0],
      ] as const;
      for (const [key, value] of values) {
        await mine.put(key, value);
        expect(await theirs.get(key)).toEqual(value);
      }
      expect(Object.entries(await theirs.all())).toEqual(values);

      const leases = [await first.client.lease('room', 'Plan/1', { kind })];
      await expect(theirs.put('text', 'x')).rejects.toThrow(`${kind.replace('-', ' ')} "Plan/1" is leased`);
      await expect(theirs.delete('text')).rejects.toMatchObject({ status: 423 });
      await second.client.auxiliary('room', kind === 'section' ? 'scenario' : 'section', 'Plan/1').put('text', 'other');
      await theirs.delete('text', { leases });
      await expect(mine.get('text')).rejects.toMatchObject({ status: 404 });
      await first.client.delete('room', { leases });
      await first.client.put('room', {});
      expect(await theirs.all()).toEqual({});
    },
  );

  it('refuses values that it could not give back', async () => {
    const { first } = await team();
    const put = async (body: string) => (await first.request('PUT', '/v1/spaces/room/sections/a/aux/key', body)).status;
    expect([await put('1e999'), await put('{'), await put(`"${'x'.repeat(2 ** 20)}"`)]).toEqual([422, 400, 413]);
    expect([413, 422]).toContain(await put('['.repeat(100_000) + ']'.repeat(100_000)));
    await expect(first.client.schemes('room').delete('..')).rejects.toThrow('".." cannot be a name or a key');
    expect(await first.client.auxiliary('room', 'section', 'a').all()).toEqual({});
  });

  it('migrates a file on load, and keeps a newer one from an older type', async () => {
    const { second, nodes } = await team();
    const register = (type: FileType) => {
      const removers = nodes.map(({ server }) => server.registerFileType(type));
      return () => removers.forEach((remove) => remove());
    };
    const { types } = await listen(second);
    const files = second.client.files('room', 'panels');
    await expect(files.list()).rejects.toThrow('no extension has registered a file type "panels"');
    let remove = register({ id: 'panels', version: 1 });
    await files.save('wall', { cm: 120 });
    remove();

    remove = register({ id: 'panels', version: 2, migrate: (data) => ({ m: (data as { cm: number }).cm / 100 }) });
    expect(await files.load('wall')).toMatchObject({ version: 2, data: { m: 1.2 } });
    await files.load('wall');
    await files.save('door', { cm: 90 }, { version: 1 });
    expect(await files.list()).toEqual(['door', 'wall']);
    await expect(files.save('null', null, { version: 1 })).rejects.toThrow('cannot be migrated from version 1');
    remove();

    register({ id: 'panels', version: 1 });
    await expect(files.load('door')).rejects.toMatchObject({ status: 409 });
    await files.delete('wall');
    const saved = ['collFileBeforeSave', 'collFileSaved'];
    await expect
      .poll(() => types().filter((type) => type !== 'putSpace'))
      .toEqual([...saved, 'collFileLoaded', ...saved, 'collFileRemoved']);
    await expect(files.save('door', {})).rejects.toMatchObject({ status: 409 });
  });

  it('pushes an alwaysLoad singleton with what viewers add to it', async () => {
    const { first, second, nodes } = await team();
    const check = (data: unknown) => expect(data, 'needs a rate').toHaveProperty('rate');
    for (const { server } of nodes)
      server.registerFileType({ id: 'prices', version: 1, singleton: true, alwaysLoad: true, check });
    first.server.registerEventViewer({
      id: 'stamp',
      events: ['collFileBeforeSave'],
      event: (event) => 'data' in event && Object.assign(event.data as object, { stamped: true }),
    });
    const { seen } = await listen(second, { types: ['collFileSaved'] });
    const files = first.client.files('room', 'prices');
    await expect(files.save('second', { rate: 1 })).rejects.toThrow('its id is "prices"');
    await expect(files.save('prices', {})).rejects.toThrow('data: needs a rate');
    const leases = [await second.client.lease('room', 'prices', { kind: 'file-type' })];
    await expect(files.save('prices', { rate: 1 })).rejects.toMatchObject({ status: 423 });
    await files.save('prices', { rate: 2 }, { leases });
    await expect.poll(() => seen).toMatchObject([{ fileType: 'prices', data: { rate: 2, stamped: true } }]);
    expect(await second.client.fileTypes()).toEqual([{ id: 'prices', version: 1, singleton: true, alwaysLoad: true }]);
  });
});

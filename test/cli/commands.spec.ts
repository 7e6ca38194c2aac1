import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { importModel } from '#importers';
import { LIMITS } from '#server';
import { encodeSnapshot } from '#protocol';
import { SHOWROOM } from '../exports/showroom.js';
import { describeNeeding, ROOT } from '../support/needs.js';
import { TestRedis } from '../support/redis.js';
import { connectTo, scratchFolder, spawnService, startService } from '../support/service.js';
import { DESK } from '../support/shapes.js';
import { deadEnd, fileWith, runCli, startCli } from './run-cli.js';
import { objOf } from './saved-models.js';

const SECRET = 'correct-horse-battery';

it('gives its version, and help that docs/cli.md agrees with', async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(await runCli(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
  const manual = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
  const { stdout } = await runCli(['--help']);
  for (const [, code] of stdout.matchAll(/^ {2}(\d+) /gm)) expect(manual).toContain(`| ${code} `);
  for (const [, command] of stdout.matchAll(/^ {2}(?!help)([a-z]+) /gm)) expect(manual).toContain(`\`${command}`);
  const serve = await runCli(['help', 'serve']);
  expect(serve.stdout.match(/--max-/g)).toHaveLength(Object.keys(LIMITS).length);
});

describe('serve', () => {
  it('takes variables, lets a flag win, counts an empty one as unset, and drains on SIGTERM', async () => {
    const file = join(scratchFolder(), 'a,b.glb');
    const service = await spawnService(['--max-nesting', '9', '--demo'], {
      SCENESHARE_DATA_DIR: scratchFolder(),
      SCENESHARE_TOKEN: SECRET,
      SCENESHARE_REDIS_URL: '',
      SCENESHARE_MAX_NESTING: '1',
      SCENESHARE_MAX_UPLOAD_BYTES: '30000000',
      SCENESHARE_EXPORT: `office=${file},other=${file}.usdz`,
      SCENESHARE_EXPORT_SETTLE_MS: '0',
    });
    await service.client.put('office', { snappers: [{ id: 'a', path: ['one', 'two'] }] });
    await expect(service.client.upload('office', new Uint8Array(30_000_001))).rejects.toThrow('limit of 30000000');
    expect((await service.client.spaces()).map(({ name }) => name)).toEqual(['demo', 'office']);
    await expect.poll(() => existsSync(file)).toBe(true);
    expect(await service.kill('SIGTERM')).toEqual([0, null]);
    expect(service.output()).not.toContain(SECRET);
  });

  it.each<[string[], Record<string, string>, string]>([
    [['--idle-ms', '1e3'], {}, '--idle-ms must be a whole number from 0 to 2147483647'],
    [[], { SCENESHARE_MAX_SNAPPERS: '-1' }, 'SCENESHARE_MAX_SNAPPERS must be a whole number of 1 or more'],
    [[], { SCENESHARE_ALLOW_UNAUTHENTICATED: 'maybe' }, 'SCENESHARE_ALLOW_UNAUTHENTICATED must be true or false'],
    [['--redis-url', `:${SECRET}`], {}, '--redis-url must be a redis:// or rediss:// address'],
    [['--allow-origin', '*'], {}, '--allow-origin must be an origin, such as https://example.com'],
    [['--export', 'office.glb'], {}, '--export must be SPACE=FILE, such as office=office.glb'],
    [['--token', ''], {}, '--token must be printable ASCII, and not empty'],
    [[`--secret=${SECRET}`], {}, "unknown option '--secret'"],
  ])('refuses %j %j by name', async (flags, env, message) => {
    const ended = await runCli(['serve', '--port', '0', '--data-dir', scratchFolder(), ...flags], env);
    expect(ended).toEqual({ code: 2, stdout: '', stderr: `error: ${message}\n` });
  });
});

describe('push', () => {
  it('sends a model with its companions and options, and prints warnings and the link', async () => {
    const { url, client } = await startService();
    const file = fileWith('Stol å.OBJ', objOf([[1000]], 'look.mtl'));
    fileWith('look.mtl', 'newmtl cloth\nKd 1 0 0\nmap_Kd gone.png\n', dirname(file));
    const ended = await runCli(['push', file, '--space', 'Kök 1', '--url', url, '--source', 'cet', '--unit', 'MM']);
    expect(ended).toMatchObject({ code: 0, stderr: expect.stringMatching(/^warning: .*gone\.png/m) });
    expect(ended.stdout).toBe(
      `${file}: 1 added, 0 updated, 0 moved, 0 removed; "Kök 1" is at revision 1\nViewer: ${url}/?space=K%C3%B6k%201\n`,
    );
    const { snappers = [], materials } = await client.snapshot('Kök 1', { source: 'cet' });
    expect(snappers[0].pos?.[0]).toBeCloseTo(1, 2);
    expect(materials?.cloth.baseColor).toEqual([1, 0, 0, 1]);
  });

  it('sends snapshots as JSON and as protobuf', async () => {
    const { url } = await startService();
    const push = (file: string) => runCli(['push', file, '--space', 'office'], { SCENESHARE_URL: url });
    expect((await push(fileWith('desk.json', JSON.stringify(DESK)))).stdout).toContain('1 added');
    const moved = { ...DESK, snappers: [{ ...DESK.snappers[0], pos: [5, 5, 0] }] };
    expect((await push(fileWith('desk.pb', encodeSnapshot(moved)))).stdout).toContain('0 updated, 1 moved');
  });

  it('says in one line why it failed, with an exit code for each kind', async () => {
    const { url } = await startService({ token: SECRET, limits: { maxUploadBytes: 2 ** 20 } });
    const good = fileWith('desk.json', JSON.stringify(DESK));
    for (const [file, address, token, code, message] of [
      [good, (await deadEnd()).replace('//', `//me:${SECRET}@`), SECRET, 3, 'cannot reach http://127.0.0.1:'],
      [good, url, `${SECRET}!`, 4, 'the token is not valid'],
      [`${good}.gone`, url, SECRET, 5, 'desk.json.gone: no such file or folder'],
      [fileWith('cut.glb', 'glTF\x02'), url, SECRET, 6, 'cut.glb: '],
      [fileWith('large.glb', new Uint8Array(2 ** 25)), url, SECRET, 6, 'maxUploadBytes'],
    ] as const) {
      const ended = await runCli(['push', file, '--space', 'office', '--url', address, '--token', token]);
      expect(ended).toEqual({ code, stdout: '', stderr: expect.stringMatching(/^error: .*\n$/) });
      expect(ended.stderr).toContain(message);
      expect(ended.stderr).not.toContain(SECRET);
    }
  });

  it('cancels its import on Ctrl-C', async () => {
    const { url, client } = await startService();
    const file = fileWith('many.obj', objOf(Array.from({ length: 40_000 }, (_, at) => [at])));
    const push = startCli(['push', file, '--space', 'office', '--url', url]);
    await expect.poll(() => client.tasks()).toHaveLength(1);
    expect(await push.stop()).toMatchObject({ code: 130, stderr: expect.stringContaining('the import was cancelled') });
    expect(await client.spaces()).toEqual([]);
    expect((await runCli(['tasks', '--url', url])).stdout).toMatch(/office +import many\.obj +cancelled/);
  });
});

it("shows spaces, statistics and edits, and no control character of a user's", async () => {
  const { url, client, renderer } = await startService();
  const name = 'a\x1b[2J\x9b\u202eb';
  await client.put('office', { ...DESK, snappers: [{ ...DESK.snappers[0], name }] }, { source: 'x\u202e' });
  await renderer({ space: 'office', target: 'unity', client: name }).synced();
  const printed = async (...flags: string[]) => {
    const { code, stdout } = await runCli([...flags, '--url', url]);
    expect(code).toBe(0);
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    return stdout;
  };
  expect(await printed('list')).toMatch(/^office +1 +1 .* x\\u202e$/m);
  expect(await printed('stats', 'office')).toMatch(/^unity \(m\) +1 +1 +1 +1 [^]*^a\\u001b.* unity /m);
  expect(JSON.parse(await printed('stats', '--space', 'office', '--json')).targets[0].renderers[0].client).toBe(name);
  expect(await printed('trace', 'office', '--once', '--target', 'unreal')).toContain('pos (100, -200, 0)');
  expect((await runCli(['trace', 'other', '--once', '--url', url])).code).toBe(5);

  const trace = startCli(['trace', 'office', '--url', url]);
  const stats = startCli(['stats', 'office', '--watch', '--json', '--interval-ms', '50', '--url', url]);
  await trace.says('revision 1: allInvalidated: 1 entries');
  await client.patch('office', { move: [{ id: 'desk-1', pos: [3, 4, 0] }] }, { source: 'x\u202e' });
  await trace.says('revision 2: moved "desk-1"');
  await stats.says('"revision":2');
  expect([(await trace.stop()).code, (await stats.stop()).code]).toEqual([0, 0]);
});

it('mints tokens that open the named spaces alone', async () => {
  const { url } = await startService({ token: SECRET });
  const holderOf = async (...flags: string[]) => {
    const { stdout, stderr } = await runCli(['token', ...flags], { SCENESHARE_TOKEN: SECRET });
    expect(stdout + stderr).not.toContain(SECRET);
    const { exp } = JSON.parse(Buffer.from(stdout.split('.')[1], 'base64url').toString());
    return { client: connectTo(url, stdout.trim()).client, hours: Math.round((exp - Date.now() / 1000) / 3600) };
  };
  const writer = await holderOf('--space', 'a, b', '--space', 'Ko\u0308k', '--access', 'write', '--expires', '8h');
  const reader = await holderOf('--space', 'Kök');
  expect([writer.hours, reader.hours]).toEqual([8, 30 * 24]);
  for (const space of ['a, b', 'Kök']) await writer.client.put(space, DESK);
  await expect(writer.client.put('a', DESK)).rejects.toMatchObject({ code: 'forbidden' });
  await expect(reader.client.put('Kök', DESK)).rejects.toMatchObject({ code: 'forbidden' });
  expect((await reader.client.spaces()).map(({ name }) => name)).toEqual(['Kök']);
});

describe('pull', () => {
  it('takes the format from the extension, and leaves the old file when it fails', async () => {
    const { url, client } = await startService();
    await client.put('office', SHOWROOM);
    const folder = scratchFolder();
    const pull = (name: string, space = 'office') =>
      runCli(['pull', join(folder, name), '--space', space, '--url', url]);
    for (const name of ['a.usda', 'a.json']) expect((await pull(name)).code).toBe(0);
    expect([(await pull('a.json', 'other')).code, (await pull('a.dwg')).code]).toEqual([5, 2]);
    expect((await pull('gone/a.glb')).stderr).toContain('gone/a.glb: no such file or folder');
    expect(readdirSync(folder).sort()).toEqual(['a.json', 'a.usda', 'textures']);
    expect(await client.put('office', JSON.parse(readFileSync(join(folder, 'a.json'), 'utf8')))).toMatchObject({
      revision: 1,
    });
  });

  it('follows a space that is yet to be made, through a restart of the service', async () => {
    const { url, client, restart } = await startService();
    const file = join(scratchFolder(), 'office.glb');
    const place = async () => (await importModel(readFileSync(file))).snapshot.snappers?.[0].pos;
    const pull = startCli(['pull', file, '--space', 'office', '--url', url, '--watch', '--settle-ms', '10']);
    await pull.says('there is no space "office"', 'stderr');
    await client.put('office', DESK);
    await expect.poll(place).toEqual([1, 2, 0]);
    await restart();
    await expect.poll(() => client.patch('office', { move: [{ id: 'desk-1', pos: [3, 4, 0] }] })).toBeDefined();
    await expect.poll(place).toEqual([3, 4, 0]);
    expect((await pull.stop()).code).toBe(0);
  });
});

it('refuses to back up a folder without a store, or one that is in use', async () => {
  const file = join(scratchFolder(), 'backup');
  expect((await runCli(['backup', file, '--data-dir', scratchFolder()])).code).toBe(5);
  const { dataDir } = await startService();
  expect(await runCli(['backup', file, '--data-dir', dataDir])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('in use'),
  });
  expect(existsSync(file)).toBe(false);
});

describeNeeding(['redis-server'], 'with Redis', () => {
  it('moves a store there by backup and restore, and exports on the node that asked', async () => {
    const redis = await TestRedis.start();
    onTestFinished(() => redis.close());
    const { client, dataDir, stop } = await startService();
    await client.put('office', SHOWROOM);
    const [scene, glb] = [await client.scene('office'), Buffer.from(await client.export('office', 'glb'))];
    await stop();
    const backup = join(scratchFolder(), 'backup');
    expect((await runCli(['backup', backup, '--data-dir', dataDir])).stdout).toContain('1 spaces and 5 assets');
    expect((await runCli(['restore', backup, '--redis-url', redis.url])).code).toBe(0);
    expect((await runCli(['restore', backup, '--redis-url', redis.url])).stderr).toContain('already has the space');

    const file = join(scratchFolder(), 'office.glb');
    const other = await startService({ redisUrl: redis.url });
    const asker = await startService({ redisUrl: redis.url, exports: [{ space: 'office', file }], exportSettleMs: 10 });
    expect(await other.client.scene('office')).toEqual(scene);
    // More than one node runs at once, so both make some.
    const files = await Promise.all(Array.from({ length: 8 }, () => asker.client.export('office', 'glb')));
    expect(files.map((bytes) => glb.equals(bytes))).toEqual(Array(8).fill(true));
    await other.client.put('office', DESK);
    await expect.poll(async () => (await importModel(readFileSync(file))).snapshot.snappers).toHaveLength(1);
  });
});

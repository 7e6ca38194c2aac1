import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeNeeding, ROOT } from '../support/needs.js';

const RECEIVERS = join(ROOT, 'apps/receivers');
const pack = (folder: string, env = {}) =>
  execFileSync(process.execPath, [join(ROOT, 'scripts/pack-receivers.js'), folder], {
    env: { ...process.env, ...env },
  });
const filesIn = (folder: string) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();

describeNeeding(['tar', 'python3'], 'the archives of the receivers', () => {
  let folder: string;
  beforeAll(() => void pack(join((folder = mkdtempSync(join(tmpdir(), 'sceneshare-archives-'))), 'first')));
  afterAll(() => rmSync(folder, { recursive: true }));

  /** Unpacks with another program than the one that packed. */
  function unpack(receiver: string) {
    const { name } = JSON.parse(readFileSync(join(RECEIVERS, receiver, 'archive.json'), 'utf8'));
    const [archive, into] = [join(folder, 'first', name), join(folder, receiver)];
    mkdirSync(into, { recursive: true });
    if (name.endsWith('.tgz')) execFileSync('tar', ['xzf', archive, '-C', into]);
    else execFileSync('python3', ['-m', 'zipfile', '-e', archive, into]);
    return into;
  }

  it("has Unity's package, file for file, in the folder that the package manager expects", () => {
    const [packed, source] = [join(unpack('unity'), 'package'), join(RECEIVERS, 'unity/package')];
    const content = (root: string) =>
      filesIn(root).map((path) => [path, /\.\w+$/.test(path) && readFileSync(join(root, path), 'utf8')]);
    expect(content(packed)).toEqual(content(source));
    expect(existsSync(join(packed, 'package.json'))).toBe(true);
  });

  it.each([
    ['blender', 'sceneshare/__init__.py', 'sceneshare/client'],
    ['omniverse', 'sceneshare.live/config/extension.toml', 'sceneshare.live/sceneshare_client'],
  ])('has the entry point for %s, with the Python client copied in', (receiver, entryPoint, client) => {
    const root = unpack(receiver);
    const sources = filesIn(join(RECEIVERS, 'python/sceneshare_client')).filter(
      (path) => !path.includes('__pycache__'),
    );
    expect(filesIn(join(root, client))).toEqual(sources);
    expect(filesIn(root)).toContain(entryPoint);
    expect(filesIn(root).filter((path) => path.includes('__pycache__'))).toEqual([]);
  });

  it('has the Unreal plug-in, with a build file for each module that it declares', () => {
    const root = join(unpack('unreal'), 'Sceneshare');
    const { Modules } = JSON.parse(readFileSync(join(root, 'Sceneshare.uplugin'), 'utf8'));
    expect(Modules).not.toEqual([]);
    for (const { Name } of Modules) expect(filesIn(root)).toContain(`Source/${Name}/${Name}.Build.cs`);
  });

  it('gives the same bytes in any time zone', () => {
    pack(join(folder, 'second'), { TZ: 'Asia/Tokyo' });
    const bytes = (run: string) =>
      filesIn(join(folder, run)).map((name) => readFileSync(join(folder, run, name), 'base64'));
    expect(bytes('second')).toEqual(bytes('first'));
  });
});

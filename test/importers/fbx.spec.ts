import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { gatherModel } from '#importers';
import { differences } from '../support/figures.js';
import { describeNeeding, ROOT } from '../support/needs.js';
import { fbxOf, imported, png, rounded, zipOf } from './models.js';
import { figuresOfSnapshot } from './scene-of.js';

const vector = (name: string, values: number[]) =>
  `P: "${name}", "${name.startsWith('Lcl') ? name : 'Vector3D'}", "", "A",${values.join()}\n`;
const boundsOf = async (...given: Parameters<typeof imported>) => {
  const { min, max } = figuresOfSnapshot((await imported(...given)).snapshot);
  return rounded([min, max]);
};

describe('ASCII FBX', () => {
  const plain = fbxOf([{ name: 'Panel' }]);

  it('is Y up and in centimetres, unless the file or the options say otherwise', async () => {
    const whole = (name: string, value: number) => `P: "${name}", "int", "Integer", "",${value}\n`;
    const settings =
      whole('UpAxis', 2) +
      whole('FrontAxis', 1) +
      whole('FrontAxisSign', -1) +
      'P: "UnitScaleFactor", "double", "Number", "",2.54';
    const inches = fbxOf([{ name: 'Panel' }], { settings });
    expect((await boundsOf(plain))[1]).toEqual([1, 0, 0.5]);
    expect((await boundsOf(inches))[1]).toEqual([2.54, 1.27, 0]);
    expect((await boundsOf(inches, { up: 'y', unit: 'mm' }))[1]).toEqual([0.1, 0, 0.05]);
  });

  it('turns about pivots, and keeps geometric offsets from children', async () => {
    const door = vector('RotationPivot', [100, 0, 0]) + vector('Lcl Rotation', [0, 0, 90]);
    expect((await boundsOf(fbxOf([{ name: 'Door', properties: door }]))).flat()).toEqual([0.5, 0, -1, 1, 0, 0]);
    const shifted = { name: 'Desk', properties: vector('GeometricTranslation', [0, 200, 0]) };
    const file = fbxOf([shifted, { name: 'Tray', parent: 0 }]);
    expect((await boundsOf(file)).flat()).toEqual([0, 0, 0, 1, 0, 2.5]);
    const { ids, byId } = await imported(file);
    expect([ids, byId.Desk.path, byId.Tray.path]).toEqual([['Desk', 'Tray'], [], ['Desk']]);
  });

  it('keeps repeated names, in any order, and makes colours linear', async () => {
    const chairs = [1, 2, 3].map((x) => ({ name: 'Chair', properties: vector('Lcl Translation', [x * 100, 0, 0]) }));
    const [first, second] = [await imported(fbxOf(chairs)), await imported(fbxOf(chairs.toReversed()))];
    expect(first.snappers.map(({ name }) => name)).toEqual(['Chair', 'Chair', 'Chair']);
    expect(second.byId).toEqual(first.byId);
    expect(first.interchangeable).toEqual([first.ids]);
    expect(rounded(first.materials.Chair, 3)).toMatchObject({ baseColor: [0.216, 0, 1, 1], metallic: 0 });
  });

  it('finds a texture that was written with a path on another machine, and tiles it', async () => {
    const objects = `Texture: 3, "Texture::Oak", "" {
      FileName: "C:\\Maps\\Oak.PNG"
      RelativeFilename: "..\\..\\Maps\\Oak.PNG"
      Properties70:  {\n${vector('Scaling', [2, 4, 1])}}\n}`;
    const model = fbxOf([{ name: 'Panel' }], { objects, links: 'C: "OP",3,2, "DiffuseColor"' });
    const { materials } = await imported(zipOf({ 'a.fbx': model, 'textures/oak.png': png() }));
    expect(materials.Chair).toMatchObject({
      baseColor: [1, 1, 1, 1],
      baseColorTexture: { scale: [2, 4], offset: [0, -3] },
    });
    expect((await imported(model)).warnings).toEqual([expect.stringMatching(/Oak.PNG" is missing/)]);
  });

  it.each([
    [plain.slice(0, plain.indexOf('100,50')), /^line 14: "Vertices" is never closed/],
    [plain.slice(0, plain.indexOf('Connections')), /no Connections section/],
    [plain.replace('7400', '6100'), /FBX 6.1; export it as FBX 2011/],
    [plain.replace('0,1,2,-4', '0,1,9,-4'), /^model "Panel": its mesh is damaged/],
  ])('names what is wrong with a broken file (%#)', async (text, message) => {
    await expect(imported(text)).rejects.toThrow(message);
    expect((await imported(plain)).ids).toEqual(['Panel']);
  });
});

describeNeeding(['blender'], 'binary FBX from Blender', () => {
  let folder: string;
  const load = async (name: string) => {
    const { bytes, fileName } = await gatherModel(join(folder, name));
    return imported(bytes, { fileName });
  };
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'sceneshare-fbx-'));
    const script = join(ROOT, 'test/importers/export-fbx.py');
    execFileSync('blender', ['-b', '--factory-startup', '--python-exit-code', '1', '--python', script, '--', folder]);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it.each(['default', 'embedded', 'z-up', 'x-up', 'x-forward'])('%s lies over the same room as GLB', async (name) => {
    const [fbx, glb] = [await load(`${name}.fbx`), await load('room.glb')];
    expect(differences(figuresOfSnapshot(fbx.snapshot), figuresOfSnapshot(glb.snapshot), 1e-5)).toEqual([]);
    expect(fbx.ids).toEqual(['Bench', 'Desk', 'Mirrored desk', 'Pane', 'Stol SKÅP 椅子']);
    expect(rounded(fbx.byId.Pane)).toMatchObject({ pos: [-3, 0, 0], rot: [0, 0, 0, 1], path: [] });
    expect(fbx.byId.Bench.model?.[0].scale).toEqual([3, 1, 0.5]);
    expect(Object.keys(fbx.meshes)).toHaveLength(4);
    expect(fbx.materials.Oak.baseColorTexture?.texture).toBe(glb.materials.Oak.baseColorTexture?.texture);
    expect(rounded(fbx.materials.Glass)).toMatchObject({ baseColor: [0.5, 0.7, 0.9, 0.25], alphaMode: 'blend' });
    expect(fbx.warnings).toEqual(['lights are left out: "Lamp"', 'cameras are left out: "View"']);
  });

  it('counts v from the top, as the GLB does', async () => {
    const vOf = async (name: string) => {
      const { meshes, byId } = await load(name);
      const { uvs } = meshes[byId.Pane.model?.[0].mesh ?? ''] as { uvs: Float32Array };
      return new Set(uvs.filter((_, at) => at % 2));
    };
    expect(await vOf('default.fbx')).toEqual(new Set([1, 0.75]));
    expect(await vOf('room.glb')).toEqual(new Set([1, 0.75]));
  });

  it('changes one pose when one chair is moved and turned', async () => {
    const [before, after] = [await load('default.fbx'), await load('moved.fbx')];
    const { pos, rot } = after.byId['Stol SKÅP 椅子'];
    expect(rounded(pos)).toEqual([3.3137, -2.71, 0]);
    expect(after.byId).toEqual({ ...before.byId, 'Stol SKÅP 椅子': { ...before.byId['Stol SKÅP 椅子'], pos, rot } });
  });

  it('refuses a file that is cut short, or expands too far', async () => {
    const bytes = readFileSync(join(folder, 'default.fbx'));
    for (const share of [0.001, 0.1, 0.5, 0.9]) {
      await expect(imported(bytes.subarray(0, 20 + bytes.length * share))).rejects.toThrow(/truncated/);
    }
    await expect(imported(bytes, { maxDecodedBytes: 1000 })).rejects.toThrow(/maxDecodedBytes/);
  });
});

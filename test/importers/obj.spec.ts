import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Mesh, type MeshData } from '#geometry';
import { matchMeshes } from '#importers';
import { imported, png, rounded, zipOf } from './models.js';
import { figuresOfSnapshot } from './scene-of.js';

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n';
const onlyMesh = async (text: string) =>
  Mesh.from(Object.values((await imported(text, { up: 'z' })).meshes)[0] as MeshData);
const withLibrary = (library: string, files = {}) =>
  imported(
    zipOf({ 'a.obj': `mtllib my lib.mtl\n${TRIANGLE}usemtl Material #1\nf 1 2 3`, 'my lib.mtl': library, ...files }),
  );

describe('OBJ faces', () => {
  it.each([1, -1])('may be concave, and keep their side (%i)', async (side) => {
    const outline = [
      [2, 0],
      [2, 1],
      [1, 1],
      [1, 2],
      [0, 2],
      [0, 0],
    ];
    const text = `${outline.map(([x, y]) => `v ${x * side} ${y} 0\n`).join('')}f -6 -5 -4 \\\n -3 -2 -1`;
    expect(figuresOfSnapshot((await imported(text)).snapshot).area).toBeCloseTo(3);
    expect(new Set((await onlyMesh(text)).normals.filter((_, at) => at % 3 === 2))).toEqual(new Set([side]));
  });

  it('are smooth within a smoothing group, across a UV seam, and flat otherwise', async () => {
    const fold = (smoothing: string) =>
      `${TRIANGLE}v 0 0 1\nvt 0 0\nvt 1 0.25\n${smoothing}\nf 1/1 2/1 3/1\nf 1/2 3/2 4/2`;
    expect(rounded((await onlyMesh(fold('s 1'))).normals.slice(0, 3), 3)).toEqual([0.707, 0, 0.707]);
    const flat = await onlyMesh(fold('s off'));
    expect(rounded(flat.normals.slice(0, 3))).toEqual([0, 0, 1]);
    expect(rounded(flat.uvs?.slice(-2))).toEqual([1, 0.75]);
  });

  it.each(['0.50196 0 1', '128 0 255'])('take the sRGB vertex colour %s', async (colour) => {
    const { colors } = await onlyMesh(`${TRIANGLE.replaceAll('\n', ` ${colour}\n`)}f 1 2 3`);
    expect(rounded(colors?.slice(0, 4), 3)).toEqual([0.216, 0, 1, 1]);
  });

  it('read numbers however they are spelt', async () => {
    const odd = await imported('v\t-0 +0. .0 # first\rv 1,0 0e5 0 1\r  v 0.00000000000000000 10E-1 0\rf 1// 2/2/2 3');
    expect(odd.snapshot).toEqual((await imported(`${TRIANGLE}f 1 2 3`)).snapshot);
  });

  it.each([
    [`${TRIANGLE}f 1 2 4\n`, 'line 4: vertex 4 is out of range, as the file has 3'],
    [`${TRIANGLE}f 1 2 -4\n`, 'line 4: index -4 is out of range'],
    [`${TRIANGLE}f 0 1 2\n`, 'line 4: "0" is not an index'],
    [`${TRIANGLE}f 1 2 3\r\nv 1 nan 0\n`, 'line 5: "nan" is not a finite number'],
    [`${TRIANGLE}f 1 2 3\nv 1 2`, 'line 5: a number is missing; the file may be truncated'],
    [`${TRIANGLE}f 1 2`, 'line 4: the file ends inside a face'],
    [TRIANGLE, '3 vertices and no faces'],
  ])('name the line that is wrong (%#)', async (text, message) => {
    await expect(imported(text)).rejects.toThrow(message);
  });
});

describe('OBJ objects', () => {
  const face = `${TRIANGLE}f -3 -2 -1\n`;

  it('are the o lines, or else the groups', async () => {
    const { byId } = await imported(`o Desk\ng top\n${face}g leg\n${face}o Lamp\n${face}`);
    expect(byId).toMatchObject({ Desk: { model: [{ name: 'top' }, { name: 'leg' }] }, Lamp: {} });
    const groups = await imported(`o Room\ng Desk\n${face}g Chair\n${face}g Desk\nf 3 2 1\ng Chair\n${face}`);
    expect(groups.snappers.map(({ name, path }) => `${path}/${name}`)).toEqual([
      'Room/Desk',
      'Room/Chair',
      'Room/Chair',
    ]);
    expect((await imported(face, { fileName: 'Stool.OBJ' })).ids).toEqual(['Stool']);
  });

  it('keep a millimetre at survey coordinates', async () => {
    const { snapshot } = await imported('v 500000 6500000 0\nv 500000.001 6500000 0\nv 500000 6500000.001 0\nf 1 2 3', {
      up: 'z',
    });
    expect(figuresOfSnapshot(snapshot).area / 5e-7).toBeCloseTo(1, 4);
  });

  it('warn of an absurd size until a unit is given', async () => {
    const text = 'v 0 0 0\nv 1800 0 0\nv 0 750 0\nf 1 2 3';
    expect((await imported(text)).warnings).toEqual([expect.stringMatching(/1800 m across.*--unit.*--up/)]);
    const { warnings, snapshot } = await imported(text, { unit: 'mm' });
    expect([warnings, rounded(figuresOfSnapshot(snapshot).max)]).toEqual([[], [1.8, 0, 0.75]]);
  });
});

describe('OBJ copies', () => {
  const designed = Array.from({ length: 90 }, (_, at) => ((at * at * 37) % 900) / 1000);
  const organic = designed.map((_, at) => Math.sin(at * at) / 2);
  const place = fc.array(
    fc.integer({ min: -2e8, max: 2e8 }).map((value) => value / 1e7),
    { minLength: 3, maxLength: 3 },
  );
  const room = (shape: number[], places: number[][], decimals: number) =>
    places
      .flatMap((at) => [
        'o Chair',
        ...shape.map((value, i) => {
          const number = Math.fround(value + at[i % 3]).toFixed(decimals);
          return `${i % 3 ? '' : '\nv '}${number}${i % 9 === 8 ? '\nf -3 -2 -1\n' : ''}`;
        }),
      ])
      .join(' ');

  it('of a designed shape give the same mesh wherever they stand', async () => {
    const { meshes } = await imported(room(designed, [[0, 0, 0]], 6));
    const check = fc.asyncProperty(place, fc.constantFrom(4, 6), async (at, decimals) => {
      expect((await imported(room(designed, [at], decimals))).meshes).toEqual(meshes);
    });
    await fc.assert(check, { seed: 5, numRuns: 50 });
  });

  it('of any shape share one mesh, which the next import recognises', async () => {
    const check = fc.asyncProperty(place, place, place, fc.constantFrom(4, 6), async (a, b, moved, decimals) => {
      const [before, after] = [
        await imported(room(organic, [a, b], decimals)),
        await imported(room(organic, [moved, b], decimals)),
      ];
      const [[key, data], ...others] = Object.entries(before.meshes);
      expect(others).toEqual([]);
      const held = Mesh.from(data as MeshData);
      const { meshes = {}, snappers = [] } = matchMeshes(after, new Map([[key, held]]));
      expect(Object.keys(meshes)).toEqual([key]);
      expect(snappers[1]).toMatchObject({ pos: before.snappers[1].pos, model: before.snappers[1].model });
    });
    await fc.assert(check, { seed: 6, numRuns: 100 });
  });

  it('are not confused with a shape that differs by a millimetre', async () => {
    const { meshes } = await imported(
      `${room(organic, [[0, 0, 0]], 4)}\n${room(organic.with(40, organic[40] + 0.001), [[2, 0, 0]], 4)}`,
    );
    expect(Object.keys(meshes)).toHaveLength(2);
  });
});

describe('MTL', () => {
  it('has sRGB colours, but linear ones from Blender', async () => {
    const library = 'newmtl Material #1\nKd 0.50196 0 1\nTr 0.75\nNs 250';
    const { materials } = await withLibrary(library);
    expect(rounded(materials['Material #1'], 3)).toMatchObject({ baseColor: [0.216, 0, 1, 0.25], alphaMode: 'blend' });
    const blender = await withLibrary(`# Blender 4.0 MTL File\n${library}`);
    expect(blender.materials['Material #1']).toMatchObject({ baseColor: [0.50196, 0, 1, 0.25], roughness: 0.5 });
  });

  it('finds maps with options, spaces, backslashes and other letter case', async () => {
    const library =
      'newmtl Material #1\r\nKd 0 0 0\r\nmap_Kd -s 2 3 1 -clamp on .\\Maps\\Red Oak.PNG\r\nmap_Ks gloss.png';
    const { materials, warnings } = await withLibrary(library, { 'maps/red oak.png': png() });
    const baseColorTexture = { scale: [2, 3], offset: [0, -2], wrapU: 'clamp' };
    expect(materials['Material #1']).toMatchObject({ baseColor: [1, 1, 1, 1], baseColorTexture });
    expect(warnings).toEqual(['map_ks maps are left out: material "Material #1"']);
  });

  it('may be missing, lack an image, or have a bad line', async () => {
    const alone = await imported(`mtllib a.mtl\n${TRIANGLE}usemtl Oak\nf 1 2 3`);
    expect([alone.ids.length, alone.warnings]).toEqual([1, [expect.stringMatching(/"a.mtl" is missing/)]]);
    const { warnings } = await withLibrary('newmtl Material #1\nKd red\nmap_Kd gone.png');
    expect(warnings).toEqual([
      expect.stringMatching(/line 2: Kd needs numbers/),
      expect.stringMatching(/"gone.png" is missing/),
    ]);
  });
});

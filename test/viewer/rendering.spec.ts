import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import type { MaterialData, Snapshot } from '#client';
import { isBlue, isGreen, isRed, useBrowser } from '../support/browser.js';
import { describeNeeding } from '../support/needs.js';
import { startService } from '../support/service.js';
import { box, png, triangle } from '../support/shapes.js';
import { CARD, CUBE, flat, frontCamera, PAINTS, SMALL, thing } from './scenes.js';

const near = (colour: number[], slack = 2) =>
  colour.map((value) => expect.toSatisfy((seen) => Math.abs(seen - value) <= slack, `${value}`));
const sum = (colour: number[]) => colour[0] + colour[1] + colour[2];

/** Red, green above blue, and nothing. */
function quarters() {
  const image = new PNG({ width: 2, height: 2 });
  image.data.set([255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 0, 0, 0, 0]);
  return PNG.sync.write(image);
}

describeNeeding(['chromium'], 'what the viewer draws', () => {
  const open = useBrowser();

  async function view(snapshot: Snapshot) {
    const { client, url } = await startService();
    await client.put('s', snapshot);
    const viewer = await open(`${url}/?space=s`, SMALL);
    await viewer.shows(1);
    if (snapshot.snappers?.some(({ camera }) => camera)) await viewer.page.getByLabel('Camera').selectOption('Front');
    const patch = async (edit: Parameters<typeof client.patch>[1]) =>
      viewer.shows((await client.patch('s', edit)).revision);
    return { ...viewer, patch };
  }

  /** Cards side by side across the picture, in front of a wall. Answers the colour at a place on each. */
  async function cards(materials: MaterialData[], wall: MaterialData, more: Snapshot = {}) {
    const count = materials.length;
    const viewer = await view({
      ...more,
      meshes: { card: CARD, ...more.meshes },
      materials: { ...materials, wall } as never,
      snappers: [
        frontCamera(count),
        { id: 'wall', pos: [0, 1, 0], model: [{ mesh: 'card', material: 'wall', scale: [count, 1, 1] }] },
        ...materials.map((_, i) =>
          thing(`${i}`, more.meshes?.[i] ? `${i}` : 'card', `${i}`, [i - (count - 1) / 2, 0, 0]),
        ),
      ],
    });
    const picture = await viewer.picture();
    return (index: number, u = 0.5, v = 0.5) => picture.at((index + u) / count, 0.5 + ((v - 0.5) * 2) / count);
  }

  it('converts sRGB once, samples textures as the protocol says, and shows what is behind glass', async () => {
    const textured = (slot: object, rest: object = {}) =>
      ({
        unlit: true,
        baseColorTexture: { texture: 'quarters', magFilter: 'nearest', ...slot },
        ...rest,
      }) as MaterialData;
    const at = await cards(
      [
        flat(0.216, 0.216, 0.216),
        { unlit: true, baseColorTexture: { texture: 'grey' } },
        ...[0.03, 0.25, 0.5].map((alpha) => flat(1, 1, 1, alpha)),
        textured({}, { alphaMode: 'mask' }),
        textured({ offset: [0.5, 0] }),
        textured({ offset: [0.5, 0], wrapU: 'clamp' }),
        textured({ rotation: Math.PI / 2, scale: [1, 0.25] }),
        textured({ uvSet: 1 }),
        flat(1, 1, 1),
        { ...flat(0, 1, 0, 0.1), alphaMode: 'opaque' },
      ],
      flat(1, 0, 1),
      {
        textures: { grey: { data: png([128, 128, 128]) }, quarters: { data: quarters() } },
        meshes: {
          9: { ...CARD, uvs1: Array(8).fill(0.25) },
          10: { ...CARD, colors: [0, 1, 2, 3].flatMap(() => [0, 0.216, 1]) },
        },
      },
    );
    const [red, green, blue, wall] = [
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
      [255, 0, 255],
    ];
    expect([at(0), at(1)]).toEqual([near([128, 128, 128]), near([128, 128, 128])]);
    expect([at(2), at(3), at(4)]).toEqual([8, 64, 128].map((lightened) => near([255, lightened, 255])));
    expect([at(5, 0.25, 0.25), at(5, 0.75, 0.25), at(5, 0.25, 0.75), at(5, 0.75, 0.75)]).toEqual([
      red,
      green,
      blue,
      wall,
    ]);
    expect([at(6, 0.25, 0.25), at(6, 0.75, 0.25), at(7, 0.75, 0.25)]).toEqual([green, red, green]);
    expect([at(8, 0.25, 0.75), at(8, 0.75, 0.75)]).toEqual([blue, red]);
    expect([at(9, 0.75, 0.75), at(10), at(11)]).toEqual([red, near([0, 128, 255]), green]);
  });

  it('draws the fields of a lit material', async () => {
    const grey = { baseColor: [0.3, 0.3, 0.3], roughness: 1 };
    const turned = { ...CARD, indices: [0, 2, 1, 0, 3, 2] };
    const looks: Record<string, MaterialData> = {
      plain: grey,
      back: grey,
      doubleSided: { ...grey, doubleSided: true },
      emissive: {
        baseColor: [0, 0, 0],
        emissive: [0, 0.1, 0],
        emissiveStrength: 8,
        emissiveTexture: { texture: 'white' },
      },
      transmissive: { transmission: 1, roughness: 0 },
      clear: { baseColor: [1, 1, 1, 0.03] },
      facingUp: { ...grey, normalTexture: { texture: 'up' } },
      facingDown: { ...grey, normalTexture: { texture: 'down' } },
      occluded: { ...grey, occlusionTexture: { texture: 'black' } },
      sheen: { ...grey, sheenColor: [0, 1, 0], sheenRoughness: 1 },
    };
    const colours = { white: [255, 255, 255], black: [0, 0, 0], up: [128, 230, 204], down: [128, 25, 204] };
    const at = await cards(Object.values(looks), PAINTS.red, {
      meshes: { 1: turned, 2: turned },
      textures: Object.fromEntries(Object.entries(colours).map(([key, colour]) => [key, { data: png(colour) }])),
    });
    const seen = Object.fromEntries(
      Object.keys(looks).map((name, index) => [name, at(index) as [number, number, number]]),
    );
    expect(seen.back).toEqual([255, 0, 0]);
    expect(seen.doubleSided).toEqual(near(seen.plain, 8));
    expect([isGreen(...seen.emissive), isRed(...seen.transmissive), isRed(...seen.clear)]).toEqual([true, true, true]);
    expect(seen.clear[0]).toBeGreaterThan(245);
    expect(sum(seen.facingUp)).toBeGreaterThan(sum(seen.facingDown) + 60);
    expect(sum(seen.occluded)).toBeLessThan(sum(seen.plain) - 10);
    expect(seen.sheen[1]).toBeGreaterThan(seen.sheen[0] + 10);
  });

  it('mirrors on one axis alone, lights both copies alike, and follows lamps', async () => {
    const model = (x: number) => [
      { mesh: 'top', material: 'grey', scale: [x, 1, 1] },
      { mesh: 'leg', material: 'red', scale: [x, 1, 1] },
    ];
    const viewer = await view({
      meshes: { top: box([0, 0, 0], [1, 0.1, 0.5]), leg: box([0.7, 0, -0.5], [1, 0.1, 0]) },
      materials: { ...PAINTS, grey: { baseColor: [0.2, 0.2, 0.2], roughness: 1 } },
      snappers: [
        frontCamera(4),
        { id: 'a', pos: [0.5, 0, 0], model: model(1) },
        { id: 'b', pos: [-0.5, 0, 0], model: model(-1) },
      ],
    });
    let picture = await viewer.picture();
    expect([picture.at(0.84, 0.6), picture.at(0.16, 0.6)]).toEqual([
      [255, 0, 0],
      [255, 0, 0],
    ]);
    expect(picture.at(0.25, 0.4)).toEqual(near(picture.at(0.75, 0.4)));
    expect(sum(picture.at(0.25, 0.4))).toBeLessThan(500);

    const light = {
      type: 'spot',
      color: [0, 0, 1],
      intensity: 50_000,
      outerConeAngle: 0.5,
      direction: [0, 1, 0],
    } as const;
    const blueness = (x: number) => picture.at(x, 0.4)[2] - picture.at(x, 0.4)[0];
    await viewer.patch({ put: [{ id: 'lamp', pos: [1, -0.6, 0.2], light }] });
    picture = await viewer.picture();
    expect([blueness(0.25) > 30, blueness(0.75) > 30]).toEqual([false, true]);
    await viewer.patch({ move: [{ id: 'lamp', pos: [-1, -0.6, 0.2] }] });
    picture = await viewer.picture();
    expect([blueness(0.25) > 30, blueness(0.75) > 30]).toEqual([true, false]);
  });

  it('shows a millimetre at survey coordinates as it does at the origin, from every side', async () => {
    const detail = (x: number, y: number) =>
      (['red', 'green', 'blue'] as const).map((paint, i) => ({
        id: paint,
        pos: [x + i * 0.0013, y + i * 0.0004, 0],
        model: [{ mesh: 'cube', material: paint, scale: [0.001, 0.001, 0.001] }],
      }));
    const tour = async (x: number, y: number) => {
      const viewer = await view({ meshes: { cube: CUBE }, materials: PAINTS, snappers: detail(x, y) });
      const stops = [];
      for (let step = 0; step < 3; step++) {
        const picture = await viewer.picture();
        stops.push([isRed, isGreen, isBlue].map((colour) => picture.find(colour)));
        await viewer.canvas.press('Shift+ArrowLeft');
      }
      return stops;
    };
    const [home, far] = [await tour(0, 0), await tour(500_000, 6_500_000)];
    expect(Math.min(...home.flat().map(({ share }) => share))).toBeGreaterThan(0.02);
    expect(Math.abs(home[0][0].x - home[2][0].x)).toBeGreaterThan(0.005);
    const alike = ({ share, x, y }: (typeof home)[0][0]) => ({
      share: expect.closeTo(share, 3),
      x: expect.closeTo(x, 2.7),
      y: expect.closeTo(y, 2.7),
    });
    expect(far).toEqual(home.map((stop) => stop.map(alike)));
  });

  it('shows only what is there, releases the rest, and draws nothing while nothing changes', async () => {
    const viewer = await view({
      meshes: { cube: CUBE },
      materials: PAINTS,
      snappers: [thing('a', 'cube', 'red'), thing('b', 'cube', 'green', [2, 0, 0])],
    });
    const shares = async () => {
      const picture = await viewer.picture();
      return [isRed, isGreen, isBlue].map((colour) => picture.find(colour).share > 0);
    };
    expect(await shares()).toEqual([true, true, false]);
    await viewer.patch({ put: [thing('c', 'cube', 'blue')], remove: ['a', 'b'], materials: { blue: PAINTS.blue } });
    expect(await shares()).toEqual([false, false, true]);
    await viewer.patch({ materials: { blue: PAINTS.red } });
    expect(await shares()).toEqual([true, false, false]);

    const before = await viewer.gpu();
    const ids = Array.from({ length: 40 }, (_, i) => `n${i}`);
    const each = <T>(make: (id: string, i: number) => T) => Object.fromEntries(ids.map((id, i) => [id, make(id, i)]));
    await viewer.patch({
      meshes: each((_, i) => triangle(1 + i / 100)),
      textures: each((_, i) => ({ data: png([i, 0, 0]) })),
      materials: each((texture) => ({ unlit: true, baseColorTexture: { texture } })),
      put: ids.map((id) => thing(id, id, id)),
    });
    expect((await viewer.gpu()).textures).toBeGreaterThanOrEqual(before.textures + 40);
    await viewer.patch({ remove: ids });
    const after = await viewer.gpu();
    expect([after.buffers, after.textures]).toEqual([before.buffers, before.textures]);

    await viewer.page.waitForResponse(/\/v1\/spaces$/);
    await viewer.page.waitForResponse(/\/v1\/spaces$/);
    expect((await viewer.gpu()).frames).toBe(after.frames);
  });

  it('draws 100,000 entries in a few calls, uploads one matrix for a move, and lists only the rows in sight', async () => {
    const paints = Object.keys(PAINTS);
    const viewer = await view({
      meshes: { a: triangle(0.8), b: triangle(0.9) },
      materials: PAINTS,
      snappers: Array.from({ length: 100_000 }, (_, i) =>
        thing(`item ${i}`, 'ab'[i % 2], paints[i % 3], [i % 316, Math.floor(i / 316), 0]),
      ),
    });
    const before = await viewer.gpu();
    await viewer.patch({ move: [{ id: 'item 50000', pos: [10, 10, 0] }] });
    const after = await viewer.gpu();
    expect(after.uploadedBytes - before.uploadedBytes).toBe(64);
    // Six pairs of mesh and material, each also for the shadows, and the ground with its grid.
    expect(after.draws - before.draws).toBe(14);

    const { page } = viewer;
    await page.getByRole('button', { name: 'Contents' }).click();
    await page.getByRole('treeitem', { name: 'item 0' }).waitFor();
    await page.getByRole('tree').press('End');
    await page.getByRole('treeitem', { name: 'item 99999' }).waitFor();
    expect(await page.getByRole('treeitem').count()).toBeLessThan(20);
    await page.getByRole('searchbox').fill('M 77777');
    await expect.poll(() => page.getByRole('treeitem').allTextContents()).toEqual(['item 77777']);
  });
});

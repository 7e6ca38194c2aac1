import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import { decodeDocument, encodeSnapshot } from '#protocol';
import { checkSnapshot } from '#snapshot';
import { png } from '../../../../test/support/shapes.js';

function convert(material, textures = {}) {
  const content = checkSnapshot(decodeDocument('Snapshot', encodeSnapshot({ textures, materials: { m: material } })));
  const pixels = (key) => [...PNG.sync.read(Buffer.from(content.textures.get(key).bytes)).data];
  return { ...content, values: content.materials.get('m'), pixels };
}

it('makes an sRGB colour of 128 linear once, and leaves the opacity as it is', () => {
  for (const diffuse of [{ color: [128, 0, 255] }, { colorF: [128 / 255, 0, 1] }]) {
    const { values } = convert({ diffuse, transparency: { opacity: 0.25 } });
    expect(values).toMatchObject({ baseColor: [expect.closeTo(0.216, 3), 0, 1, 0.25], alphaMode: 'blend' });
  }
});

it('maps each channel, and lets a texture replace the colour', () => {
  const { values, warnings, textures } = convert(
    {
      diffuse: { color: [9, 9, 9], texture: 'oak', scale: [2, 3], wrap: 'mirror' },
      specular: { exponent: 99, texture: 'gloss' },
      reflection: { amount: 0.4 },
      refraction: { ior: 1.3 },
      transparency: { alphaThreshold: 0.3 },
      bump: { texture: 'oak', prepared: true, amount: 0.5 },
      doubleSided: true,
    },
    { oak: { data: png([1, 2, 3]) }, gloss: { data: png([4, 5, 6]) } },
  );
  expect(values).toMatchObject({
    baseColor: [1, 1, 1, 1],
    baseColorTexture: { texture: 'oak', scale: [2, 3], wrapU: 'mirror', wrapV: 'mirror' },
    roughness: 0.1,
    metallic: 0.4,
    ior: 1.3,
    alphaMode: 'mask',
    alphaCutoff: 0.3,
    normalTexture: { texture: 'oak' },
    normalScale: 0.5,
    doubleSided: true,
  });
  expect([warnings, [...textures.keys()]]).toEqual([['textures are left out in these channels: specular'], ['oak']]);
});

it('turns heights into normals that lean away from the high side', () => {
  const ramp = new PNG({ width: 64, height: 64 });
  // Slopes of 16/255 a pixel, up to the right and towards the bottom. Green points to the top.
  ramp.data.forEach((_, i) => (ramp.data[i] = i % 4 === 3 ? 255 : 16 * (((i >> 2) % 8) + ((i >> 8) % 8))));
  const { values, pixels } = convert({ bump: { texture: 'ramp' } }, { ramp: { data: PNG.sync.write(ramp) } });
  const centre = (35 * 64 + 35) * 4;
  expect(pixels(values.normalTexture.texture).slice(centre, centre + 4)).toEqual([120, 135, 255, 255]);
});

it("puts an opacity texture in the colour's alpha", () => {
  const textures = { leaf: { data: png([10, 200, 30], 1) }, cut: { data: png([64, 64, 64], 1) } };
  const { values, pixels } = convert({ diffuse: { texture: 'leaf' }, transparency: { texture: 'cut' } }, textures);
  expect([values.alphaMode, pixels(values.baseColorTexture.texture)]).toEqual(['blend', [10, 200, 30, 64]]);
});

it('gives the same mesh for UVs from either origin', () => {
  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0];
  const lower = { positions, uvs: [0, 0.25, 1, 0, 0, 1], lowerLeftTextureOrigin: true };
  const { meshes } = checkSnapshot({ meshes: { lower, upper: { positions, uvs: [0, 0.75, 1, 1, 0, 0] } } });
  expect(meshes.get('lower').hash).toBe(meshes.get('upper').hash);
});

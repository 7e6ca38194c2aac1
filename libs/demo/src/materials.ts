import type { MaterialData } from '#client';

function linear(hex: number): number[] {
  return [16, 8, 0].map((shift) => {
    const value = ((hex >> shift) & 255) / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  });
}

const paint = (name: string, hex: number, roughness = 0.8): MaterialData => ({
  name,
  baseColor: linear(hex),
  roughness,
});

/** The shapes' UVs are in metres. */
const tiled = (texture: string, metres: number): MaterialData => ({
  baseColorTexture: { texture, scale: [1 / metres, 1 / metres] },
});

const wood = (name: string, hex: number): MaterialData => ({ ...paint(name, hex, 0.5), ...tiled('grain', 1.2) });
const cloth = (name: string, hex: number): MaterialData => ({ ...paint(name, hex, 0.95), ...tiled('weave', 0.3) });
const picture = (name: string, texture: string): MaterialData => ({
  name,
  roughness: 0.9,
  baseColorTexture: { texture },
});

export const MATERIALS = {
  floor: { name: 'Oak planks', roughness: 0.55, ...tiled('planks', 3.2) },
  plaster: paint('Plaster', 0xf0ece4),
  'green-wall': paint('Green wall', 0x4d7370),
  slab: paint('Slab', 0x3a404b),
  carpet: cloth('Carpet', 0x6f7885),
  oak: wood('Oak', 0xe3c294),
  walnut: wood('Walnut', 0x82553a),
  white: paint('White laminate', 0xf4f3ef, 0.4),
  black: paint('Black steel', 0x24272c, 0.45),
  brass: { ...paint('Brass', 0xe2b866, 0.3), metallic: 1 },
  clay: paint('Clay', 0xbd6e4c),
  leaf: { ...paint('Leaf', 0x3f7d3f, 0.5), doubleSided: true },
  teal: cloth('Teal wool', 0x2c7a86),
  mustard: cloth('Mustard wool', 0xe0a232),
  rust: cloth('Rust wool', 0xc25a38),
  navy: cloth('Navy wool', 0x34466e),
  moss: cloth('Moss wool', 0x74895a),
  sand: cloth('Sand wool', 0xd9ccb4),
  glass: { name: 'Glass', baseColor: [0.62, 0.8, 0.85, 0.16], roughness: 0.05 },
  daylight: { name: 'Window glass', baseColor: [0.5, 0.7, 0.9, 0.7], roughness: 0.05, emissive: [0.42, 0.55, 0.7] },
  shade: { ...paint('Lamp shade', 0xfff1d8), emissive: [1, 0.72, 0.4], emissiveStrength: 0.9, doubleSided: true },
  screen: {
    name: 'Screen',
    baseColor: [0, 0, 0],
    roughness: 0.3,
    emissive: [1, 1, 1],
    emissiveTexture: { texture: 'chart' },
  },
  rug: picture('Rug', 'rug'),
  painting: picture('Painting', 'painting'),
  notes: picture('Notes', 'notes'),
} satisfies Record<string, MaterialData>;

export type Finish = keyof typeof MATERIALS;

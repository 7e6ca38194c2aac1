import { SceneShareConnection, SnapshotSpace, type GlbTransmitter, type Snapshot } from '#sceneshare';
import { box, png, triangle } from '../support/shapes.js';

export const ODD_NAMES = [
  '00123-SHELF:1',
  'SKÅP',
  'SKAP',
  '椅子',
  '会議',
  'Looks',
  '"} def Cube "x" {\\n\n\t\x1b7@<',
  '🪑',
];
/** Survey coordinates, where a float32 is half a metre off. */
export const FAR = [674_032.125_7, 6_580_821.991_3, 12.345_6];

export const PROPS = { height: 0.45, 'Pset "Å":x': { rated: true, parts: ['a', 'b'] }, mixed: [1, 'a'] };

const CHAIR = [
  { mesh: 'seat', material: 'cloth', name: 'Seat', pos: [0, 0, 0.45], scale: [0.5, 0.5, 0.05] },
  { mesh: 'seat', material: 'steel', name: 'Leg', layers: ['frame'], rot: { yaw: 0.3 }, scale: [0.04, 0.04, 0.45] },
];

/** Something of everything that a file has to keep. */
export const SHOWROOM: Snapshot = {
  props: { project: 'Showroom' },
  meshes: { seat: box(), sign: triangle(), painted: { ...triangle(2), colors: [1, 0, 0, 0, 1, 0, 0, 0, 1] } },
  textures: { weave: { data: png([200, 30, 30]) }, maps: { data: png([128, 128, 255]) } },
  materials: {
    cloth: { name: 'cloth', baseColor: [0.1, 0.2, 0.6], roughness: 0.9, sheenColor: [1, 1, 1], sheenRoughness: 0.4 },
    steel: { name: 'steel', metallic: 1, roughness: 0.25, clearcoat: 0.5 },
    glass: { name: 'glass', transmission: 0.75, ior: 1.45, doubleSided: true },
    poster: {
      name: 'poster',
      alphaMode: 'mask',
      alphaCutoff: 0.25,
      emissive: [1, 0.5, 0],
      emissiveStrength: 3,
      baseColorTexture: { texture: 'weave', wrapU: 'clamp', offset: [0.1, 0.2], rotation: 0.5, scale: [2, 3] },
      metallicRoughnessTexture: { texture: 'maps', magFilter: 'nearest', mipmaps: false },
      occlusionTexture: { texture: 'maps' },
      emissiveTexture: { texture: 'weave' },
    },
    flat: { name: 'flat', unlit: true, baseColor: [1, 1, 1, 0.5] },
  },
  snappers: [
    ...ODD_NAMES.map((name, at) => ({
      id: `chair-${at}`,
      name,
      path: ['Plan 1', name],
      pos: [at, 0, 0],
      model: CHAIR,
    })),
    {
      id: 'far',
      pos: FAR,
      rot: { yaw: 1e-6 },
      pivotPoint: [0.1, 0.2, 0.3],
      layers: ['site'],
      props: PROPS,
      propDefs: { height: { type: 'distance', max: 1 } },
      model: CHAIR,
    },
    { id: 'mirrored', pos: [0, 3, 0], model: [{ mesh: 'seat', material: 'glass', scale: [-1, 2, 1] }] },
    { id: 'poster', pos: [0, 6, 1], rot: { roll: 1 }, model: [{ mesh: 'sign', material: 'poster' }] },
    { id: 'painting', model: [{ mesh: 'painted', material: 'flat' }] },
    { id: 'spot', pos: [1, 1, 3], light: { type: 'spot', intensity: 40, range: 9, direction: [0.6, 0, -0.8] } },
    { id: 'sun', light: { type: 'directional', color: [1, 0.9, 0.8], intensity: 1000 } },
    { id: 'view', pos: [0, -5, 1.6], camera: { yfov: 0.7, aspect: 1.5, far: 80, forward: [1, 0, 0] } },
    { id: 'marker' },
  ],
};

/** Two chairs with a choice of fabric, and one without. No chair offers what the last preset asks for. */
export const CHOICES: Snapshot = {
  meshes: { seat: box() },
  textures: SHOWROOM.textures,
  materials: { red: {}, blue: {}, woven: { baseColorTexture: { texture: 'weave' } } },
  presets: {
    'Hav & himmel': { values: { fabric: 'blue' } },
    weave: { values: { cloth: 'woven' }, pushAs: { cloth: ['fabric'] } },
    wrong: { values: { fabric: 'green' } },
  },
  snappers: [
    { id: 'a', path: ['Row'], props: { fabric: 'red' }, model: [{ mesh: 'seat', materialProp: 'fabric' }] },
    { id: 'b', props: { fabric: 'blue' }, model: [{ mesh: 'seat', materialProp: 'fabric' }] },
    { id: 'c', model: [{ mesh: 'seat', material: 'red' }] },
  ],
};

export function variantsOf({ space }: SnapshotSpace, { presets }: Snapshot) {
  return { variants: { space, schemesOf: () => presets } };
}

export function spaceWith(snapshot: Snapshot) {
  const drawing = new SnapshotSpace('showroom');
  drawing.put(snapshot);
  return drawing;
}

export function connect({ space }: SnapshotSpace, transmitter: GlbTransmitter) {
  const connection = new SceneShareConnection();
  connection.configure(transmitter.reader, transmitter.translator, transmitter);
  connection.linkTo(space);
  return connection;
}

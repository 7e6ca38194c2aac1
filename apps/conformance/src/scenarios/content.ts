import type { MaterialData, Snapshot, Vec3 } from '#client';
import { check, type Scenario } from '../trial.js';
import { chair, chairs, PANEL, picture, ROOM, wedge } from './drawings.js';

const SITE: Vec3 = [500_000, 6_500_000, 0];
const NAMES = ['00123-SHELF:1', 'SKÅP', 'SKÄP', '椅子', '会議', 'Same', 'Same', '"a"\\b/c\t<d>', '🪑', 'x'.repeat(200)];

const MATERIALS: Record<string, MaterialData> = {
  plain: {},
  zeros: { baseColor: [0, 0, 0, 1], roughness: 0, alphaCutoff: 0, emissiveStrength: 0, normalScale: 0 },
  grey: { name: 'sRGB 128', baseColor: [0.216, 0.216, 0.216, 1] },
  ...Object.fromEntries([0.03, 0.25, 0.5].map((alpha) => [`glass ${alpha}`, { baseColor: [0.9, 0.9, 1, alpha] }])),
  leaf: { alphaMode: 'mask', alphaCutoff: 0.3, doubleSided: true, baseColorTexture: { texture: 'a' } },
  steel: { metallic: 1, roughness: 0.2, clearcoat: 0.5, clearcoatRoughness: 0.1 },
  velvet: { sheenColor: [0.5, 0.1, 0.2], sheenRoughness: 0.6 },
  pane: { transmission: 0.9, ior: 1.45, transmissionTexture: { texture: 'b' } },
  sign: { unlit: true, baseColor: [1, 0.5, 0, 1] },
  screen: { emissive: [0.2, 0.4, 1], emissiveStrength: 3, emissiveTexture: { texture: 'a' } },
  tiles: {
    baseColorTexture: { texture: 'a', wrapU: 'clamp', wrapV: 'clamp', offset: [0.1, 0.2], scale: [2, 3] },
    metallicRoughnessTexture: { texture: 'b', wrapU: 'mirror', wrapV: 'mirror', rotation: 0.4 },
    normalTexture: { texture: 'c', magFilter: 'nearest', minFilter: 'nearest', mipmaps: false },
    occlusionTexture: { texture: 'b', uvSet: 1 },
    normalScale: 0.5,
    occlusionStrength: 0.7,
  },
};

function shows(name: string, snapshot: Snapshot): Scenario {
  return {
    name,
    async run(trial) {
      const { errors, error } = await trial.start(snapshot);
      check(errors === 0, `the receiver reports an error: ${error}`);
      const asked = trial.relay.link.hello?.target || 'source';
      check(asked === trial.target, `the receiver asks for the target ${asked}, not ${trial.target}`);
    },
  };
}

export const CONTENT: Scenario[] = [
  shows('a room', ROOM),
  shows('mirrored and sheared parts', {
    meshes: { desk: wedge(), panel: PANEL },
    snappers: [
      { id: 'plain', model: [{ mesh: 'desk' }] },
      { id: 'mirrored', model: [{ mesh: 'desk', scale: [-1, 1, 1] }] },
      { id: 'both', model: [{ mesh: 'panel' }, { mesh: 'panel', scale: [1, -2, 1] }] },
      { id: 'sheared', model: [{ mesh: 'desk', matrix: [1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1] }] },
    ],
  }),
  shows('materials and textures on one mesh', {
    meshes: { panel: PANEL },
    textures: { a: picture(1), b: picture(2), c: picture(3) },
    materials: MATERIALS,
    snappers: Object.keys(MATERIALS).map((material) => ({ id: material, model: [{ mesh: 'panel', material }] })),
  }),
  shows('lights and cameras', {
    snappers: [
      { id: 'empty' },
      { id: 'bulb', pos: [1, 2, 3], light: { type: 'point', color: [1, 0.5, 0.25], intensity: 40, range: 8 } },
      { id: 'off', light: { type: 'point', intensity: 0 } },
      { id: 'sun', light: { type: 'directional', intensity: 1000, direction: [0.6, 0, -0.8] } },
      {
        id: 'spot',
        rot: { yaw: 1, pitch: 0.5, roll: 0 },
        light: { type: 'spot', innerConeAngle: 0.2, outerConeAngle: 0.6 },
      },
      { id: 'eye', pos: [0, -4, 1.6], camera: { yfov: 0.6, aspect: 1.5, near: 0.05, far: 200 } },
      { id: 'plan', camera: { type: 'orthographic', height: 12, forward: [0, 0, -1], up: [0, 1, 0] } },
    ],
  }),
  shows('names and folders in any script', {
    ...chairs(0),
    snappers: NAMES.map((name, i) => chair(`${i} ${name}`, { name, path: NAMES.slice(i % 3, (i % 3) + (i % 4)) })),
  }),
  {
    name: 'two sources with the same ids',
    async run(trial) {
      await trial.put(chairs(2), 'furniture');
      await trial.start(ROOM);
      await trial.put({}, 'furniture');
      await trial.inStep();
    },
  },
  {
    name: 'a millimetre at survey coordinates',
    async run(trial) {
      const near = (x: number, y: number): number[] => [SITE[0] + x, SITE[1] + y, 0.001];
      const { client } = trial.service;
      await trial.put({
        meshes: { chair: wedge(0.001) },
        snappers: [
          { id: 'site', pos: SITE },
          { id: 'bolt', pos: near(0.001, 0.123), model: [{ mesh: 'chair' }] },
          { id: 'far part', model: [{ mesh: 'chair', pos: near(0.321, 0.001) }] },
        ],
      });
      const { entries } = await client.scene(trial.space, { target: trial.target });
      await trial.open({ origin: entries.find(({ objectId }) => objectId === 'site')?.pos });
      await trial.inStep();
      await trial.patch({
        move: [
          { id: 'bolt', pos: near(0.002, 0.124) },
          { id: 'far part', pos: [0.001, 0.001, 0] },
        ],
      });
      await trial.inStep();
    },
  },
];

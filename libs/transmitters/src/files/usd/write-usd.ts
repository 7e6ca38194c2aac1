import { hashOf, IDENTITY, ORIGIN, sameVector, UNIT_SCALE, type Quat, type Vec3 } from '#geometry';
import { aim } from '../aim.js';
import type { Group, StillEntry, StillScene } from '../still-scene.js';
import { Layer, PrimNames, text, tuple } from './layer.js';
import { cameraAttributes, lightPrim } from './lights-and-cameras.js';
import { UsdMaterials } from './materials.js';
import { UsdPrototypes } from './prototypes.js';
import { packUsdz } from './usdz.js';

/** A scene in the coordinates of the `omniverse` target, as a USDZ package with one text layer. */
export function writeUsdz(scene: StillScene): Uint8Array {
  const layer = new Layer();
  const materials = new UsdMaterials(scene, '/World/Looks');
  const prototypes = new UsdPrototypes(scene, materials, '/World/Prototypes');
  layer.lines('#usda 1.0', '(', '\tdefaultPrim = "World"', '\tmetersPerUnit = 1', '\tupAxis = "Z"', ')');
  layer.block('def Xform "World"', ['kind = "assembly"'], () => {
    const names = new PrimNames();
    const [looks, shapes] = [names.take('Looks'), names.take('Prototypes')];
    writeGroup(layer, scene.root, names, prototypes);
    layer.block(`class Scope "${shapes}"`, [], () => prototypes.write(layer));
    layer.block(`def Scope "${looks}"`, [], () => materials.write(layer));
  });
  return packUsdz([['scene.usda', layer.toBytes()], ...materials.textures]);
}

/** A prim's name does not depend on its neighbours, so that overrides in other layers outlast the next export. */
function writeGroup(layer: Layer, { groups, entries }: Group, names: PrimNames, prototypes: UsdPrototypes): void {
  for (const [name, group] of groups) {
    const prim = names.take(name, /^[A-Za-z][A-Za-z\d]*$/.test(name) ? '' : hashOf(Buffer.from(name)).slice(0, 8));
    layer.block(`def Xform "${prim}"`, ['kind = "group"', `displayName = ${text(name)}`], () =>
      writeGroup(layer, group, new PrimNames(), prototypes),
    );
  }
  for (const entry of entries) writeEntry(layer, entry, names.take(entry.name, entry.id.slice(0, 8)), prototypes);
}

function writeEntry(layer: Layer, entry: StillEntry, prim: string, prototypes: UsdPrototypes): void {
  const { objectId, source, name, pos, rot, pivotPoint, meshes, light, camera } = entry;
  const data = [`string id = ${text(objectId)}`, `string source = ${text(source)}`];
  if (!sameVector(pivotPoint, ORIGIN)) data.push(`double3 pivotPoint = ${tuple(pivotPoint)}`);
  const customData = `customData = {dictionary sceneshare = {${data.join('; ')}}}`;
  layer.block(`def Xform "${prim}"`, ['kind = "component"', `displayName = ${text(name)}`, customData], () => {
    const names = new PrimNames();
    layer.lines(...placement(pos, rot));
    if (light) {
      const { type, schemas, attributes } = lightPrim(light);
      layer.block(`def ${type} "${names.take('Light')}"`, [schemas], () =>
        layer.lines(...attributes, ...placement(ORIGIN, aim(light.direction))),
      );
    }
    if (camera) {
      layer.block(`def Camera "${names.take('Camera')}"`, [], () =>
        layer.lines(...cameraAttributes(camera), ...placement(ORIGIN, aim(camera.forward, camera.up))),
      );
    }
    for (const part of meshes) {
      const metadata = [
        'instanceable = true',
        `prepend references = <${prototypes.pathOf(part)}>`,
        part.name && `displayName = ${text(part.name)}`,
      ];
      layer.block(`def Xform "${names.take(part.name || 'Part')}"`, metadata, () =>
        layer.lines(...placement(part.pos, part.rot, part.scale)),
      );
    }
  });
}

function placement(pos: Vec3, rot: Quat, scale = UNIT_SCALE): string[] {
  const steps = [
    sameVector(pos, ORIGIN) ? [] : [['double3', 'translate', tuple(pos)]],
    sameVector(rot, IDENTITY) ? [] : [['quatd', 'orient', tuple([rot[3], rot[0], rot[1], rot[2]])]],
    sameVector(scale, UNIT_SCALE) ? [] : [['double3', 'scale', tuple(scale)]],
  ].flat();
  if (steps.length === 0) return [];
  return [
    ...steps.map(([type, step, value]) => `${type} xformOp:${step} = ${value}`),
    `uniform token[] xformOpOrder = [${steps.map(([, step]) => `"xformOp:${step}"`).join(', ')}]`,
  ];
}

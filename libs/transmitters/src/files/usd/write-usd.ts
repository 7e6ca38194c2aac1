import { hashOf, IDENTITY, ORIGIN, sameVector, UNIT_SCALE, type Quat, type Vec3 } from '#geometry';
import { aim } from '../aim.js';
import type { Group, StillEntry, StillScene } from '../still-scene.js';
import { dictionary, Layer, PrimNames, text, tuple } from './layer.js';
import { cameraAttributes, lightPrim } from './lights-and-cameras.js';
import { UsdMaterials } from './materials.js';
import { UsdPrototypes } from './prototypes.js';
import { packUsdz } from './usdz.js';
import { UsdVariantSet } from './variant-set.js';

interface Stage {
  layer: Layer;
  prototypes: UsdPrototypes;
  variantSet: UsdVariantSet;
}

/** A scene in the coordinates of the `omniverse` target, as a USDZ package with one text layer. */
export function writeUsdz(scene: StillScene): Uint8Array {
  const layer = new Layer();
  const materials = new UsdMaterials(scene, '/World/Looks');
  const prototypes = new UsdPrototypes(scene, materials, '/World/Prototypes');
  layer.lines('#usda 1.0', '(', '\tdefaultPrim = "World"', '\tmetersPerUnit = 1', '\tupAxis = "Z"', ')');
  const variantSet = new UsdVariantSet(scene.variants);
  const data = customData({ props: scene.props.values, presets: variantSet.names });
  layer.block('def Xform "World"', ['kind = "assembly"', data, ...variantSet.metadata], () => {
    const names = new PrimNames();
    const [looks, shapes] = [names.take('Looks'), names.take('Prototypes')];
    writeGroup({ layer, prototypes, variantSet }, scene.root, [], names);
    variantSet.write(layer);
    layer.block(`class Scope "${shapes}"`, [], () => prototypes.write(layer));
    layer.block(`def Scope "${looks}"`, [], () => materials.write(layer));
  });
  return packUsdz([['scene.usda', layer.toBytes()], ...materials.textures]);
}

/** A prim's name does not depend on its neighbours, so that overrides in other layers outlast the next export. */
function writeGroup(stage: Stage, { groups, entries }: Group, path: readonly string[], names = new PrimNames()): void {
  for (const [name, group] of groups) {
    const prim = names.take(name, /^[A-Za-z][A-Za-z\d]*$/.test(name) ? '' : hashOf(Buffer.from(name)).slice(0, 8));
    stage.layer.block(`def Xform "${prim}"`, ['kind = "group"', `displayName = ${text(name)}`], () =>
      writeGroup(stage, group, [...path, prim]),
    );
  }
  for (const entry of entries) writeEntry(stage, entry, path, names.take(entry.name, entry.id.slice(0, 8)));
}

function writeEntry(
  { layer, prototypes, variantSet }: Stage,
  entry: StillEntry,
  path: readonly string[],
  prim: string,
): void {
  const { objectId: id, source, name, pos, rot, pivotPoint, props, layers, meshes, light, camera } = entry;
  const data = customData({
    id,
    source,
    pivotPoint: sameVector(pivotPoint, ORIGIN) ? [] : pivotPoint,
    layers,
    props: props.values,
  });
  layer.block(`def Xform "${prim}"`, ['kind = "component"', `displayName = ${text(name)}`, data], () => {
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
      const partPrim = names.take(part.name || 'Part');
      const choices = [part.material, ...(part.variants ?? [])].map((material) =>
        prototypes.pathOf({ ...part, material }),
      );
      if (part.variants) variantSet.add([...path, prim, partPrim], choices);
      const metadata = [
        'instanceable = true',
        !part.variants && `prepend references = <${choices[0]}>`,
        customData({ layers: part.layers }),
        part.name && `displayName = ${text(part.name)}`,
      ];
      layer.block(`def Xform "${partPrim}"`, metadata, () => layer.lines(...placement(part.pos, part.rot, part.scale)));
    }
  });
}

/** Empty lists and tables are left out. */
function customData(fields: Record<string, string | object>): string | undefined {
  const given = Object.entries(fields).filter(([, value]) => Object.keys(value).length > 0);
  return given.length > 0 ? `customData = ${dictionary({ sceneshare: Object.fromEntries(given) })}` : undefined;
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

import { invalid, within } from '#errors';
import { IDENTITY, ORIGIN, toQuat, toVec3, UNIT_SCALE } from '#geometry';
import {
  completeCamera,
  completeLight,
  completeTag,
  PropSet,
  toLayers,
  toPlacement,
  toPropValue,
  type PropValues,
  type Scheme,
} from '#space';
import type { PartData, SnapperData } from './types.js';

/**
 * The one spelling of a snapper: keys in a fixed order, rotations as unit quaternions, and defaults left out.
 * Equal snappers then have equal JSON. This is what is stored and read back.
 */
export function tidySnapper(given: SnapperData): SnapperData {
  const snapper: SnapperData = { id: given.id };
  const pos = toVec3(given.pos, 'pos');
  const rot = toQuat(given.rot, 'rot');
  const pivotPoint = toVec3(given.pivotPoint, 'pivotPoint');
  if (given.name !== undefined && given.name !== given.id) snapper.name = given.name;
  if (given.state && given.state !== 'active') snapper.state = given.state;
  if (pos !== ORIGIN) snapper.pos = pos;
  if (rot !== IDENTITY) snapper.rot = rot;
  if (pivotPoint !== ORIGIN) snapper.pivotPoint = pivotPoint;
  if (given.path?.length) snapper.path = given.path;
  if (given.section) snapper.section = given.section.normalize();
  if (given.model?.length) snapper.model = given.model.map((part, i) => within(`model[${i}]`, () => tidyPart(part)));
  if (given.light) snapper.light = completeLight(given.light);
  if (given.camera) snapper.camera = completeCamera(given.camera);
  if (given.layers?.length) snapper.layers = toLayers(given.layers);
  if (given.tags?.length) snapper.tags = given.tags.map((tag, i) => within(`tags[${i}]`, () => completeTag(tag)));
  return given.props || given.propDefs
    ? Object.assign(snapper, tidyProps(PropSet.of(given.props, given.propDefs)))
    : snapper;
}

export function tidyProps({ values, defs }: PropSet): Pick<SnapperData, 'props' | 'propDefs'> {
  return {
    ...(Object.keys(values).length > 0 && { props: values }),
    ...(Object.keys(defs).length > 0 && { propDefs: defs }),
  };
}

export function tidyValues(values: PropValues, field: string): PropValues {
  return within(field, () => toPropValue(values, 'map', -1)) as PropValues;
}

export function tidyScheme({ values, label, group, version, pushAs, subObjects }: Scheme): Scheme {
  const scheme = {
    values: tidyValues(values, 'values'),
    label,
    group,
    version,
    pushAs: pushAs && tidyValues(pushAs, 'pushAs'),
    subObjects,
  };
  return Object.fromEntries(Object.entries(scheme).filter(([, value]) => value !== undefined)) as unknown as Scheme;
}

function tidyPart(given: PartData): PartData {
  const part: PartData = { mesh: given.mesh };
  const { pos, rot, scale, matrix } = toPlacement(given);
  if (given.material !== undefined) part.material = given.material;
  if (given.materialProp !== undefined) part.materialProp = given.materialProp;
  if (part.material && part.materialProp) throw invalid('materialProp', 'stands in place of material, not beside it');
  if (given.layers?.length) part.layers = toLayers(given.layers);
  if (given.name) part.name = given.name;
  if (pos !== ORIGIN) part.pos = pos;
  if (rot !== IDENTITY) part.rot = rot;
  if (scale !== UNIT_SCALE) part.scale = scale;
  if (matrix) part.matrix = matrix;
  return part;
}

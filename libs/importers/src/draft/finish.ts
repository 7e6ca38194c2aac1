import type { MaterialData, PartData, SnapperData } from '#snapshot';
import { completeMaterial } from '#space';
import type { ImportResult } from '../importer.js';
import { keyOf, type Draft, type DraftPart } from './draft.js';
import { extentOf, longestSide } from './extent.js';
import { grouped } from './grouping.js';
import { asText, assignIds, groupBy } from './ids.js';
import { Variants } from './variants.js';

/** Overall sizes, in metres, outside which the unit is more likely wrong than right. */
const [SMALLEST, LARGEST] = [0.02, 500];

/** Groups and names what a reader found. */
export function finish(draft: Draft): ImportResult {
  const items = grouped(draft);
  const { ids, groups } = assignIds(draft, items);
  const used = new Set<MaterialData>();
  for (const { material, variants = [] } of items.flatMap(({ model }) => model)) {
    if (material) used.add(material);
    for (const other of variants) used.add(other);
  }
  const materials = keyMaterials(used);
  const choices = new Variants(draft.variants, items, (material) => (material && materials.get(material)) ?? '');
  const toPart = (given: DraftPart): PartData => {
    const { material, variants, name, ...rest } = given;
    const part: PartData = rest;
    const materialProp = variants && choices.propOf(given);
    if (materialProp) part.materialProp = materialProp;
    else if (material) part.material = materials.get(material);
    if (name) part.name = asText(name);
    return part;
  };
  const snappers = items.map((item): SnapperData => ({
    ...item,
    ...choices.propsOf(item),
    id: ids.get(item) ?? item.name,
    name: asText(item.name),
    path: item.path.map(asText),
    model: item.model.map(toPart),
  }));
  checkSize(draft);

  const snapshot = {
    meshes: Object.fromEntries(draft.meshes),
    textures: Object.fromEntries(draft.textures),
    materials: Object.fromEntries(
      [...materials].map(([values, key]) => [key, values.name ? { ...values, name: asText(values.name) } : values]),
    ),
    snappers,
    ...(draft.props && { props: draft.props }),
    ...(choices.presets && { presets: choices.presets }),
  };
  return { snapshot, warnings: draft.warnings, interchangeable: groups, tolerance: draft.tolerance };
}

/** A material's key is its name, so that a change to it is one edit. Without a name of its own, it is its content. */
function keyMaterials(materials: Set<MaterialData>): Map<MaterialData, string> {
  const keys = new Map<MaterialData, string>();
  for (const [name, namesakes] of groupBy(materials, ({ name = '' }) => asText(name))) {
    const byContent = groupBy(namesakes, (values) => JSON.stringify(completeMaterial(values)));
    for (const [content, equal] of byContent) {
      const key = name && byContent.size === 1 ? name : `${name || 'material'}~${keyOf(content).slice(0, 10)}`;
      for (const material of equal) keys.set(material, key);
    }
  }
  return keys;
}

function checkSize(draft: Draft): void {
  if (draft.meshes.size === 0) return draft.warn('the model has no triangles');
  const size = longestSide(extentOf(draft, draft.items));
  if (draft.file.options.unit || (size >= SMALLEST && size <= LARGEST)) return;
  draft.warn(
    `the model is ${Number(size.toPrecision(3))} m across; if that is wrong, give its unit with --unit ` +
      '(mm, cm, m, in or ft), and its up axis with --up (y or z)',
  );
}

import type { PropDef, SnapperData, Snapshot } from '#client';
import type { Finish } from './materials.js';

const FABRICS: Finish[] = ['teal', 'mustard', 'rust', 'navy', 'moss', 'sand'];
const SURFACES: Finish[] = ['oak', 'walnut', 'white', 'black'];

/** The props that choose a material. They differ by role, so that one preset can give each role its own. */
const CHOICES = {
  fabric: { label: 'Fabric', domain: FABRICS },
  accentFabric: { label: 'Fabric', domain: FABRICS },
  workFabric: { label: 'Fabric', domain: FABRICS },
  top: { label: 'Surface', domain: SURFACES },
  paint: { label: 'Paint', domain: ['green-wall', 'clay', 'slab', 'plaster'] },
} satisfies Record<string, PropDef>;

export const PRESETS = {
  harbour: {
    label: 'Harbour',
    group: 'Palette',
    values: { fabric: 'teal', accentFabric: 'mustard', workFabric: 'navy', paint: 'green-wall' },
  },
  autumn: {
    label: 'Autumn',
    group: 'Palette',
    values: { fabric: 'rust', accentFabric: 'sand', workFabric: 'mustard', paint: 'clay' },
  },
  forest: {
    label: 'Forest',
    group: 'Palette',
    values: { fabric: 'moss', accentFabric: 'rust', workFabric: 'sand', paint: 'slab' },
  },
  oak: { label: 'Oak', group: 'Surfaces', values: { top: 'oak' } },
  walnut: { label: 'Walnut', group: 'Surfaces', values: { top: 'walnut' } },
  white: { label: 'White', group: 'Surfaces', values: { top: 'white' } },
} satisfies Snapshot['presets'];

/** The snapper with a prop in place of one of its materials. */
export function choosing(prop: keyof typeof CHOICES, finish: Finish, snapper: SnapperData): SnapperData {
  const model = snapper.model?.map(({ material, ...part }) =>
    material === finish ? { ...part, materialProp: prop } : { ...part, material },
  );
  return withProp(prop, finish, { type: 'material', ...CHOICES[prop] }, { ...snapper, model });
}

/** The snapper with what an order would say about it. */
export function ordered(article: string, clearance: number, snapper: SnapperData): SnapperData {
  const distance: PropDef = { type: 'distance', label: 'Clearance', min: 0, max: 2, show: ['quick', 'drag'] };
  const numbered = withProp(
    'article',
    article,
    { label: 'Article' },
    withProp('clearance', clearance, distance, snapper),
  );
  return withProp('approved', false, { label: 'Approved' }, numbered);
}

/** The snapper with a label above it, whose text is that of `TAG_INFOS[info]`. */
export function tagged(info: keyof typeof TAG_INFOS, height: number, snapper: SnapperData): SnapperData {
  return { ...snapper, tags: [{ info, pos: [0, 0, height + 0.95], leader: [0, 0, height], layers: ['Labels'] }] };
}

export const TAG_INFOS = {
  sofa: { text: 'SO-03 Sofa' },
  desk: { text: 'DK-16 Desk' },
  table: { text: 'TB-25 Table' },
  board: { text: 'WB-14 Board' },
};

function withProp(key: string, value: string | number | boolean, def: PropDef, snapper: SnapperData): SnapperData {
  return { ...snapper, props: { ...snapper.props, [key]: value }, propDefs: { ...snapper.propDefs, [key]: def } };
}

import { invalid } from '#errors';
import { checkNumbers, toVec3 } from '#geometry';
import type { Given, MaterialFactors } from './material-values.js';
import type { PropDefs, PropValues } from './prop-types.js';
import { PropSet } from './props.js';

/** A `plain` vessel draws nothing, and carries props. An `override` gives its owner's parts another material. */
export type VesselKind = 'plain' | 'highlight' | 'override' | 'marker';

/** An overlay on a space, a snapper or a drag. Renderers show it; it is never stored or exported. */
export interface Vessel {
  /** Unique on its owner. */
  readonly key: string;
  /** Default `plain`. */
  readonly kind?: VesselKind;
  readonly tags?: readonly string[];
  /** Default true. An inactive vessel shows nothing. */
  readonly active?: boolean;
  /** Of a highlight or a marker: linear RGB or RGBA. */
  readonly color?: readonly number[];
  /** Of an override. */
  readonly material?: Given<MaterialFactors>;
  /** Of a marker, local to the owner. */
  readonly pos?: readonly number[];
  /** The width of a marker. Default 0.15 m. */
  readonly size?: number;
  readonly props?: PropValues;
  readonly propDefs?: PropDefs;
}

/** What marks an entry as an overlay. */
export interface VesselMark {
  readonly key: string;
  readonly kind: VesselKind;
  readonly tags: readonly string[];
  readonly owner: 'space' | 'snapper' | 'animation';
  /** The source and id of the snapper that it is on. Empty on a space. */
  readonly source: string;
  readonly objectId: string;
}

export function checkVessel(vessel: Vessel, owner: VesselMark['owner']): void {
  const { key, kind, color, material, pos } = vessel;
  if (!key) throw invalid('key', 'a vessel needs a key');
  if (owner === 'space' && (kind === 'highlight' || kind === 'override'))
    throw invalid('kind', `a ${kind} belongs on a snapper or a drag`);
  if (kind === 'override' && !material) throw invalid('material', 'an override needs a material');
  if (color) checkNumbers(color, 'color', color.length === 3 ? 3 : 4);
  toVec3(pos, 'pos');
  PropSet.of(vessel.props, vessel.propDefs);
}

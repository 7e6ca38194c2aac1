import { toQuat, toVec3, type Quat, type Rotation, type Vec3 } from '#geometry';
import { toLayers } from './layers.js';

export interface ItemTagInit {
  /** The key of the info record that holds its text. */
  info: string;
  /** Tells a snapper's tags apart. Default: the key of the info. */
  key?: string;
  /** Local to the snapper. */
  pos?: readonly number[];
  rot?: Rotation;
  /** The point, local to the snapper, that a line leads to. */
  leader?: readonly number[];
  layers?: readonly string[];
}

/** A label on a snapper. */
export interface ItemTag {
  readonly info: string;
  readonly key: string;
  readonly pos: Vec3;
  readonly rot: Quat;
  readonly leader?: Vec3;
  readonly layers: readonly string[];
}

/** The text that tags share. */
export interface ItemTagInfo {
  readonly text: string;
  /** Shown in place of the text. */
  readonly override?: string;
}

export function completeTag({ info, key = info, pos, rot, leader, layers }: ItemTagInit): ItemTag {
  return {
    info,
    key,
    pos: toVec3(pos, 'pos'),
    rot: toQuat(rot, 'rot'),
    ...(leader && { leader: toVec3(leader, 'leader') }),
    layers: toLayers(layers),
  };
}

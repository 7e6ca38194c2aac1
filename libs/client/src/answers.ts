import type { LiveStatisticsJson, RendererStatistics, SceneJson } from '#scene';

export interface SpaceSummary {
  name: string;
  revision: number;
  snappers: number;
  sources: { name: string; snappers: number }[];
  /** ISO 8601. */
  updatedAt: string;
}

export interface SceneAnswer extends SceneJson {
  revision: number;
  target: string;
  unit: string;
}

export interface TargetStatistics extends LiveStatisticsJson {
  target: string;
  unit: string;
  renderers: RendererStatistics[];
}

/** The figures at the top are those of the target that was asked for, or else of the first in `targets`. */
export interface SpaceStatistics extends LiveStatisticsJson {
  space: string;
  revision: number;
  /** The meshes and textures that the space holds. */
  assetCount: number;
  animating: boolean;
  /** The targets in use on the node that answered. */
  targets: TargetStatistics[];
}

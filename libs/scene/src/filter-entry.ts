import type { LayerExpression } from '#space';
import type { LiveSceneEntry } from './live-scene-entry.js';

/**
 * What a choice of layers leaves of an entry: itself, a view with fewer parts and tags, or nothing. A part or a tag is
 * on its own layers and on its entry's. A view follows its entry's pose.
 */
export function filterEntry(entry: LiveSceneEntry, layers: LayerExpression | undefined): LiveSceneEntry | undefined {
  if (!layers || entry.vessel?.owner === 'space') return entry;
  const chosen = layers.matches(entry.layers);
  const keep = (item: { layers: readonly string[] }): boolean =>
    item.layers.length === 0 ? chosen : layers.matches(entry.layers, item.layers);
  const meshes = entry.meshes.filter(keep);
  const tags = entry.tags.filter(keep);
  const whole = meshes.length === entry.meshes.length && tags.length === entry.tags.length;
  if (chosen && whole) return entry;
  const [light, camera] = chosen ? [entry.light, entry.camera] : [];
  if (meshes.length + tags.length === 0 && !light && !camera && !(chosen && entry.meshes.length === 0))
    return undefined;
  return Object.assign(Object.create(entry) as LiveSceneEntry, { meshes, tags, light, camera });
}

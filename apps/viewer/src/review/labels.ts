import { Quaternion, Vector3 } from 'three';
import type { RendererEntry } from '#client';
import { el } from '../page/elements.js';
import { svg } from '../page/icons.js';
import type { Visit } from '../visit.js';

/** The nearest this many are tried. Those that would cover a nearer one are left out. */
const MOST_LABELS = 100;
/** In pixels, near enough to keep labels apart without measuring them. */
const SIZE = { character: 6.4, padding: 18, line: 22, widest: 220 };

type Tag = RendererEntry['tags'][number];

interface Spot {
  entry: RendererEntry;
  tag: Tag;
  x: number;
  y: number;
  depth: number;
}

/** Item tags, as text that faces the user, with their leaders. */
export function labels({ renderer, stage, signal }: Visit): HTMLElement {
  const layer = el('div', { className: 'labels' });
  const tagged = new Map<string, RendererEntry>();
  renderer.on('edits', ({ removed, added, updated }) => {
    for (const { id } of [...removed, ...updated]) tagged.delete(id);
    for (const entry of [...added, ...updated]) if (entry.tags.length > 0) tagged.set(entry.id, entry);
  });

  const [point, position, rotation] = [new Vector3(), new Vector3(), new Quaternion()];
  const project = (entry: RendererEntry, local: readonly number[]): Vector3 =>
    stage.project(
      point.fromArray(local).applyQuaternion(rotation.fromArray(entry.rot)).add(position.fromArray(entry.pos)),
    );

  stage.frame.watch(() => {
    if (tagged.size === 0) return layer.replaceChildren();
    const { clientWidth: width, clientHeight: height } = stage.canvas;
    const spots: Spot[] = [];
    for (const entry of tagged.values()) {
      for (const tag of entry.tags) {
        const { x, y, z } = project(entry, tag.pos);
        const inSight = x >= 0 && x <= 1 && y >= 0 && y <= 1 && Math.abs(z) <= 1;
        if (inSight && tag.text) spots.push({ entry, tag, x: x * width, y: y * height, depth: z });
      }
    }
    const leaders = svg('svg', { 'aria-hidden': 'true' });
    const texts = apart(spots).map(({ entry, tag, x, y }) => {
      const end = tag.leader && project(entry, tag.leader);
      if (end && Math.abs(end.z) <= 1) {
        const [cx, cy] = [end.x * width, end.y * height];
        leaders.append(svg('line', { x1: x, y1: y, x2: cx, y2: cy }), svg('circle', { cx, cy, r: 3 }));
      }
      const label = el('span', { className: 'label' }, tag.text);
      label.style.cssText = `left:${x}px;top:${y}px;max-width:${SIZE.widest}px`;
      return label;
    });
    layer.replaceChildren(leaders, ...texts);
  }, signal);
  return layer;
}

function apart(spots: Spot[]): Spot[] {
  const widthOf = ({ tag }: Spot): number => Math.min(tag.text.length * SIZE.character + SIZE.padding, SIZE.widest);
  const kept: Spot[] = [];
  for (const spot of spots.sort((a, b) => a.depth - b.depth).slice(0, MOST_LABELS)) {
    const covers = (other: Spot): boolean =>
      Math.abs(spot.y - other.y) < SIZE.line && Math.abs(spot.x - other.x) * 2 < widthOf(spot) + widthOf(other);
    if (!kept.some(covers)) kept.push(spot);
  }
  return kept;
}

import { setTimeout as pause } from 'node:timers/promises';
import { SceneshareError, type Producer, type Renderer, type RendererEntry, type Vessel } from '#client';
import { poseAt, ROUTES, type Stop } from './routes.js';

const FRAME_MS = 1000 / 30;
const FRAMES = 54;
const REST_MS = 900;
const TEAL = [0.1, 0.75, 0.65];

interface Trip {
  id: string;
  from: Stop;
  to: Stop;
}

/** Drags furniture between its stops until aborted. What a user has selected, moved or removed is left alone. */
export async function rearrange(
  producer: Producer,
  watcher: Renderer,
  source: string,
  signal: AbortSignal,
): Promise<void> {
  for (let turn = 0; !signal.aborted; turn++) {
    try {
      await pause(REST_MS, undefined, { signal });
      await watcher.synced();
      const entries = unattended([...watcher.scene.entries.values()], source);
      const trips = tripsOn(ROUTES[turn % ROUTES.length], entries);
      producer.vessels.put(...trips.map(markerOf));
      if (trips.length > 0) await glide(producer, watcher, trips, turn % 5 === 4, signal);
    } catch (error) {
      // The service is away, or a user got there first. The next turn looks afresh.
      if (!signal.aborted && !(error instanceof SceneshareError)) throw error;
    }
    producer.vessels.removeByTag('destination');
  }
}

function markerOf({ id, to }: Trip): Vessel {
  const [x, y] = poseAt(to).pos;
  return { key: id, kind: 'marker', tags: ['destination'], pos: [x, y, 0.1], color: TEAL };
}

/** Whoever has selected a snapper is about to do something with it. */
function unattended(entries: readonly RendererEntry[], source: string): RendererEntry[] {
  const selected = entries.flatMap(({ vessel }) =>
    vessel?.source === source && vessel.tags.includes('selection') ? [vessel.objectId] : [],
  );
  return entries.filter((entry) => entry.source === source && !selected.includes(entry.objectId));
}

function tripsOn(route: (typeof ROUTES)[number], entries: readonly RendererEntry[]): Trip[] {
  return entries.flatMap(({ objectId: id, pos, rot }) => {
    const stops = Object.hasOwn(route, id) ? route[id] : [];
    const at = stops.map(poseAt).findIndex((stop) => near(stop.pos, pos) && near(stop.rot, rot));
    return at < 0 ? [] : [{ id, from: stops[at], to: stops[1 - at] }];
  });
}

function near(a: readonly number[], b: readonly number[]): boolean {
  return a.every((value, axis) => Math.abs(value - b[axis]) < 1e-4);
}

async function glide(
  producer: Producer,
  watcher: Renderer,
  trips: Trip[],
  asGhosts: boolean,
  signal: AbortSignal,
): Promise<void> {
  const { revision } = watcher.scene;
  const drag = await producer.drag(trips.map(({ id }) => id));
  drag.vessels.put({ key: 'moving', kind: 'highlight', color: [...TEAL, 0.16] });
  if (asGhosts) drag.vessels.put({ key: 'ghost', kind: 'override', material: { baseColor: [...TEAL, 0.45] } });
  for (let frame = 1; frame <= FRAMES; frame++) {
    // Someone else has written, perhaps to these very snappers, and a commit would undo that.
    if (watcher.scene.revision !== revision) return drag.cancel();
    const share = (1 - Math.cos((Math.PI * frame) / FRAMES)) / 2;
    const between = ({ from, to }: Trip, axis: number): number => from[axis] + (to[axis] - from[axis]) * share;
    drag.frame(
      trips.map((trip) => ({ id: trip.id, ...poseAt([between(trip, 0), between(trip, 1), between(trip, 2)]) })),
    );
    await pause(FRAME_MS, undefined, { signal });
  }
  await (watcher.scene.revision === revision ? drag.commit() : drag.cancel());
}

import type { PartData, SnapperData, Snapshot } from '#client';
import { floor, glazing, picture, ROOM, slats, solidWall, windowWall } from './building.js';
import { choosing, ordered, PRESETS, TAG_INFOS, tagged } from './choices.js';
import { bookcase, coffeeTable, desk, floorLamp, pendant, plant, sideboard, table, whiteboard } from './furniture.js';
import { MATERIALS } from './materials.js';
import { firstStop, poseAt, type Stop } from './routes.js';
import { meetingChair, pouf, sofa, stool, taskChair } from './seating.js';
import { textures } from './textures.js';
import { times, Workshop } from './workshop.js';

const WARM = [1, 0.78, 0.52];

const CAMERAS: SnapperData[] = [
  { id: 'camera-1', name: 'Entrance', pos: [0.2, -4.4, 1.55], camera: { yfov: 0.95, forward: [-0.1, 1, -0.1] } },
  {
    id: 'camera-2',
    name: 'Plan',
    pos: [0, 0, 12],
    camera: { type: 'orthographic', height: 10, aspect: 1.3, forward: [0, 0, -1], up: [0, 1, 0] },
  },
];

/** An office with two walls cut away, and a clear space around the origin. */
export function office(): Snapshot {
  const make = new Workshop();
  const snappers = [
    ...within('Building', shell(make)),
    ...within('Workstations', workstations(make)),
    ...within('Meeting room', meetingRoom(make)),
    ...within('Lounge', lounge(make)),
    ...within('Coffee bar', coffeeBar(make)),
    ...within('Cameras', CAMERAS),
  ];
  return {
    meshes: make.meshes,
    textures: textures(),
    materials: MATERIALS,
    snappers,
    presets: PRESETS,
    tagInfos: TAG_INFOS,
    props: { project: 'Harbour Street 4', seats: 21 },
    propDefs: { project: { label: 'Project' }, seats: { label: 'Seats', type: 'integer' } },
  };
}

/** Named after its id: `task-chair-2` is "Task chair 2". */
function piece(id: string, model: PartData[], stop: Stop = firstStop(id)): SnapperData {
  return { id, name: id[0].toUpperCase() + id.slice(1).replaceAll('-', ' '), model, ...poseAt(stop) };
}

function lamp(id: string, model: PartData[], pos: number[], light: SnapperData['light']): SnapperData {
  return { ...piece(id, model, [0, 0, 0]), pos, light };
}

function within(folder: string, snappers: SnapperData[]): SnapperData[] {
  return snappers.map((snapper) => ({ ...snapper, path: [folder, ...(snapper.path ?? [])] }));
}

function on(layer: string, ...snappers: SnapperData[]): SnapperData[] {
  return snappers.map((snapper) => ({ ...snapper, layers: [layer] }));
}

function shell(make: Workshop): SnapperData[] {
  return [
    piece('floor', floor(make), [0, 0, 0]),
    ...on(
      'Walls',
      choosing('paint', 'green-wall', piece('north-wall', solidWall(make, ROOM.width), [0, ROOM.depth / 2, 0])),
      piece('window-wall', windowWall(make, ROOM.depth), [-ROOM.width / 2, 0, 90]),
      piece('painting', picture(make, 'painting', 1.2, 1.2), [-0.7, 4.45, 0]),
    ),
    piece('round-rug', [make.rod('rug', 1.5, 0.006)], [0, 0, 0]),
  ];
}

function workstations(make: Workshop): SnapperData[] {
  const desks = times(4, (i) => {
    const stop: Stop = [i % 2 ? -3.2 : -4.8, i < 2 ? 2.33 : 1.5, i < 2 ? 180 : 0];
    return ordered('DK-16', 0.9, choosing('top', 'oak', piece(`desk-${i + 1}`, desk(make, 'oak'), stop)));
  });
  const stops: Stop[] = [[-4.8, 3.1, 170], [-3.15, 3.15, 200], [-4.85, 0.7, -20], firstStop('task-chair-4')];
  const chairs = stops.map((stop, i) =>
    ordered('CH-07', 0.6, choosing('workFabric', 'navy', piece(`task-chair-${i + 1}`, taskChair(make, 'navy'), stop))),
  );
  return [
    ...on(
      'Furniture',
      ...within('Desks', desks.with(2, tagged('desk', 0.74, desks[2]))),
      ...within('Chairs', chairs),
      piece('desk-screen', [make.box('sand', [3.1, 0.04, 0.5], [0, 0, 0.62], 0.018)], [-4, 1.915, 0]),
      ...times(3, (i) =>
        choosing('top', 'oak', piece(`bookcase-${i + 1}`, bookcase(make, 'oak', i), [-5.1 + i * 1.24, 4.29, 0])),
      ),
      choosing('top', 'oak', piece('sideboard', sideboard(make, 'oak'), [-0.7, 4.24, 0])),
      tagged('board', 1.85, piece('whiteboard', whiteboard(make))),
    ),
    ...on('Plants', piece('palm', plant(make, 'white', 1.45), [1, 3.95, 0])),
  ];
}

function meetingRoom(make: Workshop): SnapperData[] {
  const [x, y] = [3.85, 2.75];
  const chairs = times(6, (i) => {
    const stop: Stop = [x + ((i % 3) - 1) * 0.72, y + (i < 3 ? -0.72 : 0.72), i < 3 ? 0 : 180];
    return choosing('accentFabric', 'mustard', piece(`meeting-chair-${i + 1}`, meetingChair(make, 'mustard'), stop));
  });
  const spot = { type: 'spot', color: WARM, intensity: 4, innerConeAngle: 0.5, outerConeAngle: 1 } as const;
  return [
    piece('carpet', [make.box('carpet', [4.3, 3.46, 0.006])], [x, y, 0]),
    ...on(
      'Walls',
      piece('glass-front', glazing(make, 3.3, ROOM.height, 3), [4.35, 1, 0]),
      piece('glass-side', glazing(make, 3.5, ROOM.height, 3), [1.65, 2.75, 90]),
      piece('slats', slats(make, 42), [x, 4.48, 0]),
      piece('display', picture(make, 'screen', 1.6, 0.9), [x, 4.43, 0]),
    ),
    ...on(
      'Furniture',
      tagged(
        'table',
        0.74,
        choosing('top', 'oak', piece('meeting-table', table(make, 'oak', 2.5, 1.1, 0.74), [x, y, 0])),
      ),
      ...within('Chairs', chairs),
    ),
    ...on(
      'Lighting',
      piece(
        'lighting-rail',
        [make.block('black', [4.35, 0.04, 0.035], [0, 0, ROOM.height - 0.035])],
        [x - 0.025, y, 0],
      ),
      ...times(2, (i) => lamp(`pendant-${i + 1}`, pendant(make, 0.78), [x - 0.6 + i * 1.2, y, 2], spot)),
    ),
  ];
}

function lounge(make: Workshop): SnapperData[] {
  const bulb = { type: 'point', color: WARM, intensity: 1.6, range: 6 } as const;
  return [
    piece('lounge-rug', [make.box('sand', [3, 2.9, 0.006])], [4.1, -2.3, 0]),
    ...on(
      'Furniture',
      tagged(
        'sofa',
        0.6,
        ordered('SO-03', 0.45, choosing('fabric', 'teal', piece('sofa', sofa(make, 'teal', 3), [4.1, -1.05, 180]))),
      ),
      ordered('SO-01', 0.45, choosing('accentFabric', 'mustard', piece('armchair-1', sofa(make, 'mustard', 1)))),
      choosing('workFabric', 'navy', piece('pouf-1', pouf(make, 'navy'))),
      choosing('fabric', 'teal', piece('pouf-2', pouf(make, 'teal'), [5.15, -3, 0])),
      piece('coffee-table', coffeeTable(make, 'walnut'), [4.1, -2.4, 0]),
    ),
    ...on('Plants', piece('fern', plant(make, 'clay', 1.1), [5.45, 0.35, 0])),
    ...on('Lighting', lamp('floor-lamp', floorLamp(make, 1.5), [5.55, -0.95, 1.5], bulb)),
  ];
}

function coffeeBar(make: Workshop): SnapperData[] {
  return [
    ...on(
      'Furniture',
      choosing('top', 'oak', piece('bar-table', table(make, 'oak', 2.5, 0.7, 1.05), [-3.95, -2.7, 0])),
      ...times(3, (i) => choosing('fabric', 'teal', piece(`stool-${i + 1}`, stool(make, 'teal')))),
      piece('counter', sideboard(make, 'walnut'), [-5.74, -1.2, 90]),
    ),
    ...on('Plants', piece('ficus', plant(make, 'clay', 1.35), [-5.45, -3.95, 0])),
  ];
}

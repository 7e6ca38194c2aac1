import type { PartData } from '#client';
import type { Finish } from './materials.js';
import { times, type Workshop } from './workshop.js';

export const ROOM = { width: 12, depth: 9, height: 2.8 };
const WALL = 0.16;

export function floor(make: Workshop): PartData[] {
  return [
    make.box('floor', [ROOM.width, ROOM.depth, 0.03], [0, 0, -0.03]),
    make.block('slab', [ROOM.width + WALL, ROOM.depth + WALL, 0.2], [-WALL / 2, WALL / 2, -0.23]),
  ];
}

/** Walls run along X, with their inner face at y = 0. */
export function solidWall(make: Workshop, length: number): PartData[] {
  return [
    make.block('plaster', [length + WALL, WALL, ROOM.height + 0.03], [-WALL / 2, WALL / 2, -0.03]),
    make.block('green-wall', [length / 2 + 1.6, 0.02, ROOM.height - 0.002], [0.8 - length / 4, -0.01, 0]),
  ];
}

export function windowWall(make: Workshop, length: number): PartData[] {
  const [bays, pier, sill, head] = [3, 0.6, 0.6, 2.5];
  const pitch = (length - pier) / bays;
  return [
    make.block('plaster', [length, WALL, sill + 0.03], [0, WALL / 2, -0.03]),
    make.block('plaster', [length, WALL, ROOM.height - head], [0, WALL / 2, head]),
    ...times(bays + 1, (index) =>
      make.block('plaster', [pier, WALL, head - sill], [(index - bays / 2) * pitch, WALL / 2, sill]),
    ),
    ...times(bays, (index) =>
      glazing(make, pitch - pier, head - sill, 3, 'daylight').map((part) => {
        const [x, y, z] = part.pos ?? [];
        return { ...part, pos: [x + (index - (bays - 1) / 2) * pitch, y + WALL / 2, z + sill] };
      }),
    ),
  ];
}

/** Panes in a steel frame, along X. */
export function glazing(
  make: Workshop,
  length: number,
  height: number,
  panes: number,
  glass: Finish = 'glass',
): PartData[] {
  const bar = 0.035;
  return [
    make.block(glass, [length - bar, 0.01, height - bar], [0, 0, bar / 2]),
    ...[0, height - bar].map((z) => make.block('black', [length, 0.05, bar], [0, 0, z])),
    ...times(panes + 1, (index) =>
      make.block('black', [bar, 0.045, height - bar], [(index / panes - 0.5) * (length - bar), 0, 0]),
    ),
  ];
}

export function slats(make: Workshop, count: number): PartData[] {
  return times(count, (index) => make.box('oak', [0.05, 0.04, ROOM.height], [(index - (count - 1) / 2) * 0.1, 0, 0]));
}

export function picture(make: Workshop, content: 'painting' | 'screen', width: number, height: number): PartData[] {
  return [
    make.block(content === 'screen' ? 'black' : 'oak', [width + 0.06, 0.04, height + 0.06], [0, 0, 1.12]),
    make.panel(content, width, height, [0, -0.024, 1.15]),
  ];
}

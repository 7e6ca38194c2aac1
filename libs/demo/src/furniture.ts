// The side of a piece at which one stands faces −Y.
import type { PartData } from '#client';
import type { Finish } from './materials.js';
import { scatter } from './textures.js';
import { atCorners, tilted, times, type Workshop } from './workshop.js';

const BOOK_COVERS: readonly Finish[] = ['clay', 'white', 'green-wall', 'slab', 'plaster', 'mustard'];

export function desk(make: Workshop, top: Finish): PartData[] {
  return [
    make.box(top, [1.56, 0.78, 0.03], [0, 0, 0.71], 0.008),
    ...[-0.66, 0.66].flatMap((x) => [
      make.block('white', [0.06, 0.06, 0.69], [x, 0, 0.02]),
      make.box('white', [0.07, 0.68, 0.03], [x, 0, 0], 0.01),
    ]),
    make.block('black', [0.22, 0.16, 0.01], [0, 0.22, 0.74]),
    make.block('black', [0.04, 0.02, 0.3], [0, 0.25, 0.74]),
    make.box('black', [0.64, 0.024, 0.38], [0, 0.22, 0.86], 0.008),
    make.panel('screen', 0.61, 0.35, [0, 0.205, 0.875]),
    make.box('slab', [0.4, 0.13, 0.014], [-0.03, -0.14, 0.74], 0.005),
    make.rod('clay', 0.04, 0.09, [0.52, -0.05, 0.74]),
    tilted(make.block('white', [0.21, 0.29, 0.012], [-0.52, -0.08, 0.74]), 0, 0.25),
  ];
}

export function table(make: Workshop, top: Finish, length: number, width: number, height: number): PartData[] {
  return [
    make.box(top, [length, width, 0.04], [0, 0, height - 0.04], 0.014),
    ...atCorners(length / 2 - 0.12, width / 2 - 0.1, (x, y) => make.rod('black', 0.025, height - 0.04, [x, y, 0])),
  ];
}

export function coffeeTable(make: Workshop, top: Finish): PartData[] {
  return [
    make.rod(top, 0.48, 0.03, [0, 0, 0.36]),
    ...atCorners(0.25, 0.25, (x, y) => make.rod('brass', 0.012, 0.36, [x, y, 0])),
    tilted(make.block('white', [0.22, 0.29, 0.025], [-0.12, -0.12, 0.39]), 0, 0.5),
    make.turned(
      'green-wall',
      [
        [0, 0],
        [0.04, 0],
        [0.07, 0.06],
        [0.06, 0.12],
        [0.025, 0.18],
        [0.025, 0.22],
      ],
      [0.16, 0.14, 0.39],
    ),
  ];
}

export function bookcase(make: Workshop, wood: Finish, seed: number): PartData[] {
  const books = times(4, (shelf) => {
    const start = -0.54 + scatter(seed, shelf) * 0.45;
    return times(7 + Math.floor(scatter(shelf, seed) * 6), (book) => {
      const chance = scatter(seed * 31 + shelf, book);
      const cover = BOOK_COVERS[Math.floor(chance * 97) % BOOK_COVERS.length];
      return make.block(cover, [0.046, 0.2, 0.22 + chance * 0.11], [start + book * 0.05, -0.03, 0.11 + shelf * 0.44]);
    });
  });
  return [
    ...times(5, (shelf) => make.box(wood, [1.17, 0.34, 0.03], [0, 0, 0.08 + shelf * 0.44])),
    ...[-0.6, 0.6].map((x) => make.box(wood, [0.03, 0.34, 1.87], [x, 0, 0])),
    ...books,
  ];
}

export function sideboard(make: Workshop, wood: Finish): PartData[] {
  return [
    ...atCorners(0.85, 0.15, (x, y) => make.rod('black', 0.016, 0.16, [x, y, 0])),
    make.box(wood, [1.9, 0.44, 0.56], [0, 0, 0.16], 0.01),
    ...times(3, (door) => make.block('white', [0.6, 0.016, 0.5], [(door - 1) * 0.615, -0.225, 0.19])),
  ];
}

export function whiteboard(make: Workshop): PartData[] {
  return [
    make.box('oak', [1.4, 0.04, 1], [0, 0, 0.85], 0.012),
    make.panel('notes', 1.32, 0.92, [0, -0.024, 0.89]),
    ...[-0.72, 0.72].flatMap((x) => [
      make.rod('black', 0.016, 1.7, [x, 0, 0.04]),
      make.box('black', [0.04, 0.56, 0.04], [x, 0, 0], 0.012),
    ]),
  ];
}

export function plant(make: Workshop, pot: Finish, height: number): PartData[] {
  return [
    make.turned(pot, [
      [0, 0],
      [0.16, 0],
      [0.22, 0.42],
      [0.2, 0.42],
      [0.195, 0.37],
    ]),
    make.rod('black', 0.195, 0.01, [0, 0, 0.36]),
    ...times(20, (index) =>
      tilted(make.leaf(height * (1 - index * 0.026), [0, 0, 0.35]), 0.16 - index * 0.028, index * 2.4),
    ),
  ];
}

/** Lamps have their origin at the bulb, where the snapper's light is. */
export function floorLamp(make: Workshop, height: number): PartData[] {
  return [
    make.rod('brass', 0.17, 0.02, [0, 0, -height]),
    make.rod('brass', 0.012, height - 0.1, [0, 0, -height]),
    make.turned('shade', [
      [0.24, -0.15],
      [0.16, 0.17],
    ]),
  ];
}

export function pendant(make: Workshop, drop: number): PartData[] {
  return [
    make.rod('black', 0.005, drop - 0.16, [0, 0, 0.16]),
    make.turned('brass', [
      [0.22, 0],
      [0.2, 0.07],
      [0.15, 0.13],
      [0.08, 0.165],
      [0, 0.175],
    ]),
    make.rod('shade', 0.21, 0.01, [0, 0, 0.002]),
  ];
}

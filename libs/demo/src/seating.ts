// Every seat faces +Y.
import type { PartData } from '#client';
import type { Finish } from './materials.js';
import { atCorners, tilted, times, type Workshop } from './workshop.js';

export function taskChair(make: Workshop, fabric: Finish): PartData[] {
  const spokes = times(5, (index) => {
    const turn = (index * 2 * Math.PI) / 5;
    const [x, y] = [-Math.sin(turn), Math.cos(turn)];
    return [
      tilted(make.block('black', [0.04, 0.3, 0.028], [x * 0.15, y * 0.15, 0.06]), -0.1, turn),
      make.rod('black', 0.025, 0.055, [x * 0.29, y * 0.29, 0]),
    ];
  });
  return [
    ...spokes,
    make.rod('black', 0.025, 0.36, [0, 0, 0.07]),
    make.box(fabric, [0.5, 0.48, 0.085], [0, 0, 0.42], 0.04),
    tilted(make.box(fabric, [0.46, 0.07, 0.5], [0, -0.24, 0.56], 0.034), 0.14),
    tilted(make.block('black', [0.07, 0.02, 0.4], [0, -0.265, 0.42]), 0.14),
    ...[-0.28, 0.28].flatMap((x) => [
      make.block('black', [0.02, 0.04, 0.22], [x * 0.94, -0.05, 0.44]),
      make.box('black', [0.055, 0.26, 0.026], [x, 0, 0.66], 0.012),
    ]),
  ];
}

export function meetingChair(make: Workshop, fabric: Finish): PartData[] {
  return [
    ...atCorners(0.19, 0.18, (x, y) => make.rod('oak', 0.016, y < 0 ? 0.62 : 0.42, [x, y, 0])),
    make.box(fabric, [0.47, 0.46, 0.065], [0, 0, 0.41], 0.03),
    tilted(make.box(fabric, [0.47, 0.06, 0.29], [0, -0.18, 0.55], 0.028), 0.16),
  ];
}

/** With one seat it is an armchair. */
export function sofa(make: Workshop, fabric: Finish, seats: number): PartData[] {
  const width = seats * 0.66;
  const cushions = times(seats, (seat) => {
    const x = (seat - (seats - 1) / 2) * 0.66;
    return [
      make.box(fabric, [0.65, 0.68, 0.16], [x, 0.08, 0.29], 0.06),
      tilted(make.box(fabric, [0.64, 0.18, 0.42], [x, -0.19, 0.42], 0.08), 0.2),
    ];
  });
  return [
    ...atCorners(width / 2 + 0.04, 0.32, (x, y) => make.rod('walnut', 0.025, 0.16, [x, y, 0])),
    make.box(fabric, [width, 0.8, 0.14], [0, 0, 0.16], 0.03),
    make.box(fabric, [width, 0.12, 0.58], [0, -0.36, 0.16], 0.05),
    ...[-1, 1].map((side) => make.box(fabric, [0.14, 0.84, 0.44], [side * (width / 2 + 0.06), 0, 0.16], 0.06)),
    ...cushions,
    ...(seats > 1
      ? [tilted(make.box('sand', [0.38, 0.12, 0.36], [width / 2 - 0.22, 0.02, 0.45], 0.058), 0.35, 0.4)]
      : []),
  ];
}

export function pouf(make: Workshop, fabric: Finish): PartData[] {
  return [
    make.turned(fabric, [
      [0, 0],
      [0.25, 0],
      [0.28, 0.06],
      [0.28, 0.3],
      [0.27, 0.345],
      [0.245, 0.375],
      [0.2, 0.39],
      [0, 0.4],
    ]),
  ];
}

export function stool(make: Workshop, fabric: Finish): PartData[] {
  return [
    ...atCorners(0.11, 0.11, (x, y) => make.rod('black', 0.012, 0.7, [x, y, 0])),
    make.rod('black', 0.17, 0.012, [0, 0, 0.26]),
    make.turned(
      fabric,
      [
        [0, 0],
        [0.18, 0],
        [0.185, 0.03],
        [0.175, 0.052],
        [0.15, 0.063],
        [0, 0.07],
      ],
      [0, 0, 0.7],
    ),
  ];
}

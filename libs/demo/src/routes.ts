/** x and y in metres, and a heading in degrees. */
export type Stop = readonly [x: number, y: number, heading: number];

/** Snappers that move together, each to and fro between two stops. None crosses the middle of the room. */
export const ROUTES: readonly Readonly<Record<string, readonly [Stop, Stop]>>[] = [
  {
    'armchair-1': [
      [2.5, -2.75, -70],
      [1.5, -3.3, 20],
    ],
    'pouf-1': [
      [3.75, -3.7, 0],
      [2.6, -3.75, 90],
    ],
  },
  {
    whiteboard: [
      [0.4, 3.2, 0],
      [-0.2, 2.35, 28],
    ],
  },
  {
    'task-chair-4': [
      [-3.2, 0.75, 8],
      [-2.5, 0, -110],
    ],
  },
  {
    'stool-1': [
      [-4.75, -3.3, 0],
      [-4.45, -3.75, 60],
    ],
    'stool-2': [
      [-3.95, -3.3, 0],
      [-3.55, -3.8, -60],
    ],
    'stool-3': [
      [-3.15, -3.3, 0],
      [-2.2, -2.75, 120],
    ],
  },
];

export function poseAt([x, y, heading]: Stop): { pos: number[]; rot: number[] } {
  const half = (heading * Math.PI) / 360;
  return { pos: [x, y, 0], rot: [0, 0, Math.sin(half), Math.cos(half)] };
}

export function firstStop(id: string): Stop {
  return ROUTES.flatMap((route) => (id in route ? [route[id][0]] : []))[0];
}

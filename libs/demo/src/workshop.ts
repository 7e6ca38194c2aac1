import type { MeshData, PartData } from '#client';
import type { Finish } from './materials.js';
import { lathe, leaf, panel, roundedBox, type ProfilePoint, type Triple } from './shapes.js';

/** Makes parts, and collects the meshes that they name, one for each distinct shape. */
export class Workshop {
  readonly meshes: Record<string, MeshData> = {};

  box(material: Finish, size: Triple, pos: Triple = [0, 0, 0], radius = 0): PartData {
    return this.#part(`box ${size.join(' ')} ${radius}`, () => roundedBox(size, radius), material, pos);
  }

  /** A scaled unit cube, for plain parts of many sizes. */
  block(material: Finish, scale: Triple, pos: Triple): PartData {
    return { ...this.box(material, [1, 1, 1], pos), scale };
  }

  turned(material: Finish, profile: readonly ProfilePoint[], pos: Triple = [0, 0, 0]): PartData {
    return this.#part(`turned ${profile.join(' ')}`, () => lathe(profile), material, pos);
  }

  rod(material: Finish, radius: number, height: number, pos: Triple = [0, 0, 0]): PartData {
    const part = this.turned(
      material,
      [
        [0, 0],
        [radius, 0],
        [radius, 1],
        [0, 1],
      ],
      pos,
    );
    return { ...part, scale: [1, 1, height] };
  }

  panel(material: Finish, width: number, height: number, pos: Triple): PartData {
    return { ...this.#part('panel', () => panel(1, 1), material, pos), scale: [width, 1, height] };
  }

  leaf(length: number, pos: Triple): PartData {
    return { ...this.#part('leaf', leaf, 'leaf', pos), scale: [length, length, length] };
  }

  #part(mesh: string, make: () => MeshData, material: Finish, pos: Triple): PartData {
    this.meshes[mesh] ??= make();
    return { mesh, material, pos };
  }
}

/** The part leant about its X axis, then turned about Z. */
export function tilted(part: PartData, lean: number, turn = 0): PartData {
  const [a, b] = [lean / 2, turn / 2];
  const rot = [
    Math.sin(a) * Math.cos(b),
    Math.sin(a) * Math.sin(b),
    Math.cos(a) * Math.sin(b),
    Math.cos(a) * Math.cos(b),
  ];
  return { ...part, rot };
}

export function atCorners(x: number, y: number, make: (x: number, y: number) => PartData): PartData[] {
  return [make(x, y), make(-x, y), make(x, -y), make(-x, -y)];
}

export function times<T>(count: number, make: (index: number) => T | T[]): T[] {
  return Array.from({ length: count }, (_, index) => index).flatMap(make);
}

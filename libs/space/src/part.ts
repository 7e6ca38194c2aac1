import { mat4, vec3 } from 'gl-matrix';
import { invalid } from '#errors';
import { boundOf, checkNumbers, sameVector, toQuat, toVec3, UNIT_SCALE } from '#geometry';
import type { Bound, Mesh, Quat, Rotation, Vec3 } from '#geometry';
import { sameList, toLayers } from './layers.js';
import type { Material3D } from './material.js';

/** Where a part lies in its snapper: a vertex v lands at pos + rot · (scale ∘ v), or at matrix · v. */
export interface PlacementInit {
  pos?: readonly number[];
  rot?: Rotation;
  /** A negative factor mirrors. */
  scale?: readonly number[];
  /** In place of the other three: an affine 4 × 4 matrix, column by column. It may mirror and shear. */
  matrix?: readonly number[];
}

export interface Placement {
  readonly pos: Vec3;
  readonly rot: Quat;
  readonly scale: Vec3;
  readonly matrix: readonly number[] | undefined;
}

export interface PartInit extends PlacementInit {
  mesh: Mesh;
  material?: Material3D;
  /** In place of `material`: the prop whose value is the key of one of the space's materials. */
  materialProp?: string;
  name?: string;
  /** Besides those of its snapper. */
  layers?: readonly string[];
}

/** An immutable piece of a snapper's model. */
export class Part implements Placement {
  readonly mesh: Mesh;
  readonly material: Material3D | undefined;
  readonly materialProp: string | undefined;
  readonly name: string;
  readonly layers: readonly string[];
  readonly pos: Vec3;
  readonly rot: Quat;
  readonly scale: Vec3;
  readonly matrix: readonly number[] | undefined;

  constructor(init: PartInit) {
    if (init.material && init.materialProp) throw invalid('materialProp', 'stands in place of material, not beside it');
    this.mesh = init.mesh;
    this.material = init.material;
    this.materialProp = init.materialProp;
    this.layers = toLayers(init.layers);
    this.name = init.name ?? '';
    ({ pos: this.pos, rot: this.rot, scale: this.scale, matrix: this.matrix } = toPlacement(init));
  }

  /** From the mesh's coordinates to the snapper's, as a 4 × 4 matrix in doubles. */
  toMatrix(): number[] {
    const matrix = this.matrix ? [...this.matrix] : new Array<number>(16);
    if (!this.matrix) mat4.fromRotationTranslationScale(matrix, this.rot, this.pos, this.scale);
    return mat4.translate(matrix, matrix, this.mesh.origin) as number[];
  }

  /** Whether the other part shows the same triangles in the same place, whatever its material. */
  sameShape(other: Part): boolean {
    if (this === other) return true;
    const alike = this.name === other.name && sameList(this.layers, other.layers);
    return alike && this.mesh.hash === other.mesh.hash && samePlacement(this, other);
  }
}

export function toPlacement({ pos, rot, scale, matrix }: PlacementInit): Placement {
  if (matrix) {
    if (pos ?? rot ?? scale) throw invalid('matrix', 'stands in place of pos, rot and scale, so leave those out');
    checkNumbers(matrix, 'matrix', 16);
    if (!sameVector([matrix[3], matrix[7], matrix[11], matrix[15]], [0, 0, 0, 1])) {
      throw invalid('matrix', 'its last row is not 0, 0, 0, 1; write the matrix column by column');
    }
  }
  return {
    pos: toVec3(pos, 'pos'),
    rot: toQuat(rot, 'rot'),
    scale: toVec3(scale, 'scale', UNIT_SCALE),
    matrix: matrix?.map((value) => value + 0),
  };
}

export function samePlacement(a: Placement, b: Placement): boolean {
  return (
    sameVector(a.pos, b.pos) &&
    sameVector(a.rot, b.rot) &&
    sameVector(a.scale, b.scale) &&
    sameVector(a.matrix, b.matrix)
  );
}

const bounds = new WeakMap<readonly Part[], Bound>();

/** A box that holds all the parts. It comes from their meshes' boxes, and is kept for as long as the model. */
export function modelBound(model: readonly Part[]): Bound {
  let bound = bounds.get(model);
  if (!bound) bounds.set(model, (bound = boundOf(model.length ? model.flatMap(cornersOf) : [0, 0, 0])));
  return bound;
}

function cornersOf(part: Part): number[] {
  const { min, max } = part.mesh.bound;
  const matrix = part.toMatrix();
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => {
    const point = [0, 1, 2].map((axis) => ((corner >> axis) & 1 ? max : min)[axis]);
    return vec3.transformMat4(point, point, matrix) as number[];
  });
}

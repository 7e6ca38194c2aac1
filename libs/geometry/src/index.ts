export { decompose, type Decomposition } from './decompose.js';
export { hashOf } from './hash.js';
export { boundOf, type MeshData } from './mesh-arrays.js';
export { Mesh } from './mesh.js';
export { toQuat, type Orientation, type Rotation } from './rotation.js';
export { imageTypeOf, Texture, type ImageType } from './texture.js';
export { determinant, transformMesh, type Mat3, type MeshTransform } from './transform-mesh.js';
export { toUnit, UNITS_PER_METRE, type DistanceUnit } from './units.js';
export * from './vectors.js';

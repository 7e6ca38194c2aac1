import { BufferAttribute, BufferGeometry } from 'three';
import type { RendererMesh } from '#client';

/** Shares the mesh's arrays, which the `gltf` target delivers as three.js wants them. */
export function toGeometry(mesh: RendererMesh): BufferGeometry {
  const geometry = new BufferGeometry().setIndex(new BufferAttribute(mesh.indices, 1));
  const attributes = [
    ['position', mesh.positions, 3],
    ['normal', mesh.normals, 3],
    ['uv', mesh.uvs, 2],
    ['uv1', mesh.uvs1 ?? mesh.uvs, 2],
    ['tangent', mesh.tangents, 4],
    ['color', mesh.colors, 4],
  ] as const;
  for (const [name, values, size] of attributes)
    if (values) geometry.setAttribute(name, new BufferAttribute(values, size));
  geometry.computeBoundingBox();
  return geometry;
}

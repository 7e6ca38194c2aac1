import type { Mesh, Quat, Vec3 } from '#geometry';
import { texturesOf, withTextureHashes, type Camera, type Light, type MaterialValues } from '#space';
import type { LiveSceneEntry } from './live-scene-entry.js';
import type { LiveScene } from './live-scene.js';

export interface EntryJson {
  id: string;
  objectId: string;
  source: string;
  name: string;
  path: readonly string[];
  pos: Vec3;
  rot: Quat;
  pivotPoint: Vec3;
  meshes: { mesh: string; material: string; name: string; pos: Vec3; rot: Quat; scale: Vec3 }[];
  light?: Light;
  camera?: Camera;
}

export interface MeshJson {
  vertexCount: number;
  triangleCount: number;
  positions?: number[];
  normals?: number[];
  uvs?: number[];
  indices?: number[];
  uvs1?: number[];
  tangents?: number[];
  colors?: number[];
}

/** What a renderer holds, as plain data. Meshes and textures are keyed by their hashes. */
export interface SceneJson {
  entries: EntryJson[];
  materials: Record<string, MaterialValues<string>>;
  meshes: Record<string, MeshJson>;
  /** `data` is the image file in base64. */
  textures: Record<string, { mimeType: string; size: number; data?: string }>;
}

/** Describes a scene. With `geometry`, that includes the vertex arrays and the images. */
export function sceneToJson(scene: LiveScene, { geometry = false } = {}): SceneJson {
  const json: SceneJson = { entries: [], materials: {}, meshes: {}, textures: {} };
  for (const entry of scene.entries.values()) {
    json.entries.push(entryToJson(entry));
    for (const { mesh } of entry.meshes) json.meshes[mesh.hash] ??= meshToJson(mesh, geometry);
  }
  json.materials = Object.fromEntries([...scene.materials].map(([id, { values }]) => [id, withTextureHashes(values)]));
  for (const { hash, mimeType, bytes } of [...scene.materials.values()].flatMap(({ values }) => texturesOf(values))) {
    const data = geometry ? { data: Buffer.from(bytes).toString('base64') } : {};
    json.textures[hash] = { mimeType, size: bytes.length, ...data };
  }
  return json;
}

function entryToJson(entry: LiveSceneEntry): EntryJson {
  const { id, objectId, source, name, path, pos, rot, pivotPoint, light, camera } = entry;
  const meshes = entry.meshes.map((instance) => ({ ...instance, mesh: instance.mesh.hash }));
  return {
    id,
    objectId,
    source,
    name,
    path,
    pos,
    rot,
    pivotPoint,
    meshes,
    ...(light && { light }),
    ...(camera && { camera }),
  };
}

function meshToJson(mesh: Mesh, geometry: boolean): MeshJson {
  const json: MeshJson = { vertexCount: mesh.positions.length / 3, triangleCount: mesh.indices.length / 3 };
  if (!geometry) return json;
  for (const name of ['positions', 'normals', 'uvs', 'indices'] as const) json[name] = Array.from(mesh[name] ?? []);
  for (const name of ['uvs1', 'tangents', 'colors'] as const) if (mesh[name]) json[name] = Array.from(mesh[name]);
  return json;
}

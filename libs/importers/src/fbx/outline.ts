import { child, type FbxRecord } from './records.js';

/** The objects of a kind, such as `Model`. Their values are the id, the name and the subclass. */
export function objectsOf(root: FbxRecord, kind: string): FbxRecord[] {
  return child(root, 'Objects')?.children.filter(({ name }) => name === kind) ?? [];
}

export function nameOf(object: FbxRecord): string {
  return String(object.values[1] ?? '');
}

/** The models that have polygons to show. */
export function modelsWithPolygons(root: FbxRecord): FbxRecord[] {
  const filled = objectsOf(root, 'Geometry').filter((geometry) => {
    const polygons = child(geometry, 'PolygonVertexIndex');
    return polygons && (polygons.size > 0 || /^\*[1-9]/.test(String(polygons.values[0])));
  });
  const ids = new Set(filled.map(({ values }) => values[0]));
  const links = child(root, 'Connections')?.children ?? [];
  const users = new Set(links.filter(({ values }) => ids.has(values[1])).map(({ values }) => values[2]));
  return objectsOf(root, 'Model').filter(({ values }) => users.has(values[0]));
}

/** The images that the file names and does not embed. */
export function externalImages(root: FbxRecord): string[] {
  const embedded = objectsOf(root, 'Video').filter((video) => child(video, 'Content')?.size);
  const inside = new Set(embedded.map(imageName));
  return [...new Set(objectsOf(root, 'Texture').map(imageName))].filter((name) => name !== '' && !inside.has(name));
}

function imageName(texture: FbxRecord): string {
  const names = ['RelativeFilename', 'FileName', 'Filename'].map((name) => child(texture, name)?.values[0]);
  return String(names.find(Boolean) ?? '');
}

/** For each material's name, its textures by the property that they feed, such as `DiffuseColor`. */
export function texturesByMaterial(root: FbxRecord): Map<string, Map<string, FbxRecord>> {
  const byId = (kind: string): Map<unknown, FbxRecord> =>
    new Map(objectsOf(root, kind).map((object) => [object.values[0], object]));
  const [textures, materials] = [byId('Texture'), byId('Material')];
  const found = new Map<string, Map<string, FbxRecord>>();
  for (const { values } of child(root, 'Connections')?.children ?? []) {
    const [texture, material] = [textures.get(values[1]), materials.get(values[2])];
    if (!texture || !material) continue;
    const slots = found.get(nameOf(material)) ?? new Map<string, FbxRecord>();
    found.set(nameOf(material), slots.set(String(values[3]), texture));
  }
  return found;
}

import { invalid, quote, SceneshareError } from '#errors';
import { Draft } from '../draft/draft.js';
import type { Matrix } from '../draft/frame.js';
import { groupBy } from '../draft/ids.js';
import { multiply, NO_TRANSFORM, toMatrix } from '../draft/placement.js';
import { toUtf8 } from '../files/decode-text.js';
import { addScene, parseGltf } from '../gltf/read-gltf.js';
import type { Gltf } from '../gltf/schema.js';
import type { ModelFile } from '../model-file.js';
import { convertToGlb } from './convert.js';
import { modelsWithPolygons, nameOf, objectsOf } from './outline.js';
import { child, isBinaryFbx, property, readRecords, type FbxRecord } from './records.js';
import { restoreMaterials, restoreNames } from './restore.js';

const Z = 2;

/** assimp turns the file into glTF, which is then read in the axes and unit that the file's settings give. */
export async function readFbx(file: ModelFile): Promise<Draft> {
  const root = readRecords(file.bytes);
  checkRecords(root, file);
  const settings = child(root, 'GlobalSettings');
  const setting = (name: string, usual: number): number => Number(property(settings, name)[0] ?? usual);
  const fromBlender = String(child(root, 'Creator')?.values[0]).startsWith('Blender');

  // A program with Z up turns its objects to write Y up. Undoing that at the root leaves upright objects unturned.
  const up = fromBlender || setting('UpAxis', 1) === Z || setting('OriginalUpAxis', 1) === Z ? 'z' : 'y';
  const unit = setting('UnitScaleFactor', 1) > 0 ? Number((setting('UnitScaleFactor', 1) / 100).toPrecision(7)) : 0.01;
  // Blender likewise writes its metres with a scale on each object, which the unit then cancels.
  const scale = fromBlender && !file.options.unit ? unit : 1;
  const draft = new Draft(file, up, unit / scale);
  const turn = file.options.up ? NO_TRANSFORM : turnTo(up, setting, draft);

  const binary = isBinaryFbx(file.bytes);
  if (!binary) draft.noteEncoding();
  for (const model of objectsOf(root, 'Model')) {
    const kind = /^(Light|Camera|Nurbs|Line$)/.exec(String(model.values[2]))?.[0];
    if (kind) draft.leaveOut(kind === 'Nurbs' ? 'NURBS are' : `${kind.toLowerCase()}s are`, quote(nameOf(model)));
  }
  const models = modelsWithPolygons(root);
  if (models.length === 0) return draft;

  const converted = parseGltf(await convertToGlb(binary ? file.bytes : toUtf8(file.bytes)));
  const { gltf } = converted;
  restoreNames(gltf, root);
  checkNoneLost(models, gltf, draft);
  restoreMaterials(gltf, root, fromBlender, draft);
  await addScene(converted, draft, multiply(turn, toMatrix({ scale: [scale, scale, scale] })));
  // A texture replaces the colour, which is still the best guess when the image is missing.
  for (const { material } of draft.items.flatMap(({ model }) => model)) {
    if (material?.baseColorTexture) material.baseColor = [1, 1, 1, material.baseColor?.[3] ?? 1];
  }
  return draft;
}

function checkRecords(root: FbxRecord, { limits }: ModelFile): void {
  const version = Number(child(child(root, 'FBXHeaderExtension'), 'FBXVersion')?.values[0]);
  if (version < 7100) {
    throw new SceneshareError('unsupported', `the file is FBX ${version / 1000}; export it as FBX 2011 or later`);
  }
  const missing = ['FBXHeaderExtension', 'Objects', 'Connections'].find((section) => !child(root, section));
  if (missing) throw new SceneshareError('malformed', `the FBX file has no ${missing} section; it may be truncated`);
  const sizeOf = ({ size, children }: FbxRecord): number => children.reduce((sum, each) => sum + sizeOf(each), size);
  limits.expand(sizeOf(root), 'the FBX file');

  // assimp follows parents by recursion.
  const models = new Map(objectsOf(root, 'Model').map((model) => [model.values[0], model]));
  const links = child(root, 'Connections')?.children.map(({ values }) => values) ?? [];
  const parents = new Map(
    links.filter(([kind, a, b]) => kind === 'OO' && models.has(a) && models.has(b)).map(([, a, b]) => [a, b]),
  );
  for (const [id, model] of models) {
    const label = quote(nameOf(model));
    for (let above = parents.get(id), depth = 1; above !== undefined; above = parents.get(above), depth++) {
      limits.checkNesting(depth, label);
    }
  }
}

/** assimp drops a mesh that it cannot read, and says nothing. */
function checkNoneLost(models: readonly FbxRecord[], { nodes = [] }: Gltf, draft: Draft): void {
  const shown = nodes.filter(({ mesh }) => mesh !== undefined);
  if (shown.length === 0) throw invalid(`model ${quote(nameOf(models[0]))}`, 'its mesh is damaged; export it again');
  if (shown.length >= models.length) return;
  const byName = groupBy(shown, ({ name }) => name);
  for (const [name, namesakes] of groupBy(models, nameOf)) {
    if ((byName.get(name)?.length ?? 0) < namesakes.length) draft.leaveOut('damaged meshes are', quote(name));
  }
}

/** From the file's axes to right-handed ones with the given axis up, and the front where glTF has it. */
function turnTo(up: 'y' | 'z', setting: (name: string, usual: number) => number, draft: Draft): Readonly<Matrix> {
  const names = ['CoordAxis', 'UpAxis', 'FrontAxis'];
  let axes = names.map((name, usual) => ({ axis: setting(name, usual), sign: setting(`${name}Sign`, 1) < 0 ? -1 : 1 }));
  if (
    axes
      .map(({ axis }) => axis)
      .sort()
      .join() !== '0,1,2'
  ) {
    draft.warn('the axes that the file names contradict each other, so Y is taken as up; --up sets it');
    axes = [0, 1, 2].map((axis) => ({ axis, sign: 1 }));
  }
  const [right, above, front] = axes;
  const rows = up === 'y' ? axes : [right, { ...front, sign: -front.sign }, above];
  const matrix = [...new Array<number>(15).fill(0), 1];
  rows.forEach(({ axis, sign }, row) => (matrix[axis * 4 + row] = sign));
  return matrix;
}

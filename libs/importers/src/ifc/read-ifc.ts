import {
  GEOM_TRIANGLES,
  IFCANNOTATION,
  IFCGRID,
  IFCFEATUREELEMENTSUBTRACTION,
  IFCPRODUCT,
  IFCSPACE,
  type FlatMesh,
} from 'web-ifc';
import { SceneshareError } from '#errors';
import { IDENTITY, LARGEST_NUMBER, ORIGIN } from '#geometry';
import { Draft, type DraftPart, type Item } from '../draft/draft.js';
import { extentOf, longestSide } from '../draft/extent.js';
import type { Matrix } from '../draft/frame.js';
import { asText } from '../draft/ids.js';
import { invert, multiply, NO_TRANSFORM, placeUnder, split, toMatrix, toPlacement } from '../draft/placement.js';
import { toUtf8 } from '../files/decode-text.js';
import type { ModelFile } from '../model-file.js';
import { checkStep } from './check-step.js';
import { IfcModel, references, release, textOf, type Instance } from './ifc-model.js';
import { mapConversionOf, Properties } from './properties.js';
import { Shapes } from './shapes.js';
import { labelOf, nameOf, Structure } from './structure.js';
import { projectUnit } from './units.js';

/** web-ifc turns every shape to Y up. */
const BACK_TO_Z_UP: Matrix = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1];
const PART_BYTES = 200;

/** One item for each element that has a shape. */
export async function readIfc(file: ModelFile): Promise<Draft> {
  const warnings: string[] = [];
  const text = checkStep(toUtf8(file.bytes), (warning) => warnings.push(warning));
  return IfcModel.with(text, (model) => {
    const unit = projectUnit(model, 'LENGTHUNIT');
    const draft = new Draft(file, 'z', unit ?? 1);
    draft.noteEncoding();
    for (const warning of warnings) draft.warn(warning);
    if (!unit && !file.options.unit) draft.warn('the file names no length unit, and is read as metres; --unit sets it');
    const mapConversion = mapConversionOf(model);
    draft.props = mapConversion && { mapConversion };
    readElements(model, draft);
    return draft;
  });
}

function readElements(model: IfcModel, draft: Draft): void {
  const { options, limits } = draft.file;
  const elements = elementsOf(model, draft);
  limits.checkSnappers(elements.size);
  const structure = new Structure(model, limits);
  const shapes = new Shapes(model, draft);
  const properties = new Properties(model, (bytes) => limits.expand(bytes, 'its properties'));

  // An exception must not unwind through WebAssembly, so each batch is taken in whole and a refusal is raised after it.
  let failure: unknown;
  const take = (mesh: FlatMesh): void => {
    const element = elements.get(mesh.expressID);
    try {
      const placed = element && !failure && place(element, mesh, model, shapes, draft);
      if (!placed) return;
      const { path, storey } = structure.whereaboutsOf(element.ID);
      const [name, kind] = [asText(nameOf(model, element)), model.className(element.type)];
      const layers = storey ? [kind, asText(storey)] : [kind];
      const props = Object.fromEntries([...properties.of(element.ID), ['name', name], ['class', kind]]);
      if (storey) props.storey = asText(storey);
      draft.add({ id: textOf(element.arguments[0]), name, path, layers, props, ...placed });
      elements.delete(element.ID);
    } catch (error) {
      const placeable = element && error instanceof SceneshareError;
      failure = placeable ? new SceneshareError(error.code, error.message, labelOf(model, element)) : error;
    } finally {
      release(mesh.geometries);
    }
  };
  const ids = [...elements.keys()];
  const batch = Math.ceil(ids.length / 20);
  for (let at = 0; at < ids.length; at += batch) {
    options.onProgress?.(0.2 + (0.7 * at) / ids.length, 'converting');
    model.api.StreamMeshes(model.id, ids.slice(at, at + batch), take, false);
    if (failure) throw failure;
  }
  for (const element of elements.values()) {
    draft.leaveOut('elements whose shape has no surface, or cannot be built, are', labelOf(model, element));
  }
}

function elementsOf(model: IfcModel, draft: Draft): Map<number, Instance> {
  const ids = new Set(model.idsOf(IFCPRODUCT));
  const apart = {
    spaces: IFCSPACE,
    openings: IFCFEATUREELEMENTSUBTRACTION,
    annotations: IFCANNOTATION,
    grids: IFCGRID,
  };
  for (const [kind, type] of Object.entries(apart)) {
    if (draft.file.options.include?.some((wanted) => wanted === kind)) continue;
    const { length } = model.idsOf(type).filter((id) => ids.delete(id));
    if (length > 0) draft.warn(`${kind} are left out: ${length} in all`);
  }
  const products = model.api.GetRawLinesData(model.id, [...ids]) as Instance[];
  const shaped = products.filter((product) => references(product.arguments[6]).length > 0);
  return new Map(shaped.map((element) => [element.ID, element]));
}

type Placed = Pick<Item, 'pos' | 'rot' | 'model'>;

function place(element: Instance, mesh: FlatMesh, model: IfcModel, shapes: Shapes, draft: Draft): Placed | undefined {
  const [placement] = references(element.arguments[5]);
  const world = placement ? model.api.GetWorldTransformMatrix(model.id, placement) : NO_TRANSFORM;
  if (!isSound(world)) return undefined;
  const { pos, rot } = split(draft.frame.matrix(world));
  const toLocal = invert(toMatrix({ pos, rot })) ?? NO_TRANSFORM;

  const parts: DraftPart[] = [];
  draft.file.limits.expand(mesh.geometries.size() * PART_BYTES, 'its shape');
  for (let at = 0; at < mesh.geometries.size(); at++) {
    const geometry = mesh.geometries.get(at);
    const key = geometry.geomType === GEOM_TRIANGLES && isSound(geometry.flatTransformation) && shapes.meshOf(geometry);
    if (!key) continue;
    const matrix = draft.frame.matrix(multiply(BACK_TO_Z_UP, geometry.flatTransformation));
    parts.push({ mesh: key, material: shapes.materialOf(geometry), ...toPlacement(multiply(toLocal, matrix)) });
  }
  return parts.length > 0 ? nearItsShape({ pos, rot, model: parts }, draft) : undefined;
}

/** Some programs place every element at the origin and bake its position into its shape. It gets a pose of its own. */
function nearItsShape(placed: Placed, draft: Draft): Placed {
  const bound = extentOf(draft, [{ pos: ORIGIN, rot: IDENTITY, model: placed.model }]);
  const gap = Math.hypot(...bound.min.map((low, axis) => Math.max(low, -bound.max[axis], 0)));
  if (gap <= Math.max(longestSide(bound), 1) + 1e-3) return placed;
  const offset = [(bound.min[0] + bound.max[0]) / 2, (bound.min[1] + bound.max[1]) / 2, bound.min[2]];
  const back = toMatrix({ pos: offset.map((value) => -value) });
  const pos = multiply(toMatrix(placed), toMatrix({ pos: offset })).slice(12, 15);
  return { pos, rot: placed.rot, model: placed.model.map((part) => placeUnder(back, part)) };
}

function isSound(matrix: Readonly<Matrix>): boolean {
  return matrix.every((value) => Math.abs(value) < LARGEST_NUMBER);
}

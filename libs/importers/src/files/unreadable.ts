import { quote, SceneshareError } from '#errors';
import { imageTypeOf } from '#geometry';
import { asBuffer } from './decode-text.js';
import { extensionOf, formatOfName, headOf } from './recognise.js';

const ANY = 'export it as glTF, FBX, OBJ or IFC';
const MESH = 'export it as glTF, FBX or OBJ';

/** What it is, what to do instead, its extensions, and how its content starts. */
const UNREADABLE: readonly [string, string, string, RegExp?][] = [
  ['an AutoCAD drawing (DWG)', 'export it as FBX, OBJ or IFC', '.dwg', /^AC1\d{3}/],
  ['an AutoCAD exchange file (DXF)', 'export it as FBX, OBJ or IFC', '.dxf', /^(0\s+SECTION\s|AutoCAD Binary DXF)/],
  ['a SketchUp model (SKP)', 'export it as GLB, FBX, OBJ or IFC', '.skp', /^.{0,8}S\0?k\0?e\0?t\0?c\0?h\0?U\0?p/s],
  ['a Revit file (RVT)', 'export it as IFC or FBX', '.rvt .rfa .rte'],
  ['a CET drawing', 'export it from CET as FBX, OBJ or IFC', '.cmdrw .cmpck .cmfav .cmsym .cm3d'],
  ['an Archicad project', 'save it as IFC', '.pln .pla'],
  ['a Navisworks file', 'export it as FBX', '.nwd .nwc .nwf'],
  ['a Blender file', 'export it as glTF', '.blend', /^BLENDER/],
  ['a 3ds Max file', MESH, '.max .3ds'],
  ['a Rhino model (3DM)', MESH, '.3dm', /^3D Geometry File Format/],
  ['a USD file', MESH, '.usd .usda .usdc .usdz', /^(#usda|PXR-USDC)/],
  ['a STEP or IGES file', MESH, '.step .stp .iges .igs', /^ISO-10303-21/],
  ['IFC in XML', 'save it as a plain .ifc file', '.ifcxml', /^<.{0,500}(ifcXML|iso_10303_28)/is],
  ['a COLLADA file', MESH, '.dae', /^<.{0,500}COLLADA/s],
  ['an STL file', MESH, '.stl', /^solid\b.*\s+facet/],
  ['a PLY file', MESH, '.ply', /^ply\s+format/],
  ['a material library (MTL)', 'send the OBJ file that uses it', '.mtl', /^newmtl\s/m],
  ['a Git LFS pointer', 'fetch the model itself with git lfs pull', '', /^version https:\/\/git-lfs/],
  ['a web page', 'download the model itself', '.html .htm', /^<(!doctype html|html)/i],
  ['an archive other than zip', 'unpack it, or make a zip', '.7z .rar .gz .tar', /^(7z¼¯|Rar!|.‹.\0)/s],
];
/** How the container of Revit and 3ds Max files starts. */
const COMPOUND_FILE = 'd0cf11e0a1b11ae1';

/** The refusal of a format that is known, by content or else by name, and is not read. */
export function knownUnreadable(bytes: Uint8Array, fileName = ''): SceneshareError | undefined {
  const head = headOf(bytes.subarray(0, 1024));
  const extension = extensionOf(fileName);
  const [what, instead] =
    UNREADABLE.find(([, , , start]) => start?.test(head)) ??
    UNREADABLE.find(([, , extensions]) => extension !== '' && extensions.split(' ').includes(extension)) ??
    (asBuffer(bytes).toString('hex', 0, 8) === COMPOUND_FILE
      ? ['a Revit file (RVT) or another compound document', ANY]
      : undefined) ??
    (imageTypeOf(bytes) ? ['an image', 'send the model that uses it'] : []);
  if (!what) return undefined;
  return new SceneshareError('unsupported', `${subject(fileName)} is ${what}, which cannot be imported; ${instead}`);
}

/** Why a file that was not recognised cannot be imported. */
export function unreadable(bytes: Uint8Array, fileName = ''): SceneshareError {
  if (bytes.length === 0) return new SceneshareError('malformed', `${subject(fileName)} is empty`);
  const known = knownUnreadable(bytes, fileName);
  if (known) return known;
  if (formatOfName(fileName)) {
    const kind = extensionOf(fileName).slice(1).toUpperCase();
    return new SceneshareError('malformed', `${subject(fileName)} does not start as ${kind} does; it may be damaged`);
  }
  return new SceneshareError('unsupported', `${subject(fileName)} is in no known format; ${ANY}`);
}

function subject(fileName: string): string {
  return fileName ? quote(fileName) : 'the file';
}

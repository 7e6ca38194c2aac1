import { zipSync } from 'fflate';
import { PNG } from 'pngjs';
import { importModel, type ImportOptions } from '#importers';
import { spaceOf } from './scene-of.js';

export const bytesOf = (content: string | Uint8Array) => (typeof content === 'string' ? Buffer.from(content) : content);

export function zipOf(files: Record<string, string | Uint8Array>) {
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, data]) => [name, bytesOf(data)]))));
}

export function png(shade = 0) {
  const image = new PNG({ width: 1, height: 1 });
  image.data.fill(shade);
  return PNG.sync.write(image);
}

/** Imports, checks the snapshot, and lays it out for looking at. */
export async function imported(content: string | Uint8Array, options?: ImportOptions) {
  const result = await importModel(bytesOf(content), options);
  spaceOf(result.snapshot);
  const { snappers = [], meshes = {}, materials = {}, textures = {} } = result.snapshot;
  const byId = Object.fromEntries(snappers.map((snapper) => [snapper.id, snapper]));
  return { ...result, snappers, byId, ids: Object.keys(byId).sort(), meshes, materials, textures };
}

/** Rounds every number in a value, for comparing. */
export function rounded<T>(value: T, digits = 5): T {
  const round = (_: string, each: unknown) =>
    typeof each === 'number' ? Number(each.toFixed(digits)) + 0 : each instanceof Float32Array ? [...each] : each;
  return JSON.parse(JSON.stringify(value, round));
}

/** A glTF with two different triangles as meshes 0 and 1, and whatever else is given. */
export function gltfOf(rest: object, numbers = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0]) {
  const data = Buffer.from(new Float32Array(numbers).buffer);
  return JSON.stringify({
    asset: { version: '2.0' },
    buffers: [{ byteLength: data.length, uri: `data:application/octet-stream;base64,${data.toString('base64')}` }],
    bufferViews: [{ buffer: 0, byteLength: data.length }],
    accessors: [0, 36].map((byteOffset) => ({
      bufferView: 0,
      byteOffset,
      componentType: 5126,
      count: 3,
      type: 'VEC3',
    })),
    meshes: [0, 1].map((POSITION) => ({ primitives: [{ attributes: { POSITION } }] })),
    nodes: [{ mesh: 0 }],
    ...rest,
  });
}

export interface Box {
  id: string;
  /** As IFC spells it. */
  name?: string;
  at?: number[];
  /** An offset within the shape, as programs that bake positions write. */
  baked?: number[];
  kind?: string;
}

export const guid = (id: string) => id.padEnd(22, '0');

/** An IFC file of boxes 2 × 1 × 3 units on one storey. Box n is instance #n00; `more` may refer to it. */
export function ifcOf(boxes: Box[], { schema = 'IFC4', unit = 'IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)', more = '' } = {}) {
  const point = (values = [0, 0, 0]) => `IFCCARTESIANPOINT((${values.map((value) => value.toFixed(6)).join()}))`;
  const elements = boxes.map(({ id, name = 'Box', at, baked, kind = 'IFCBUILDINGELEMENTPROXY' }, index) => {
    const n = `#${index + 1}`;
    return `${n}00=${kind}('${guid(id)}',$,'${name}',$,$,${n}01,${n}04,$,$);
${n}01=IFCLOCALPLACEMENT($,${n}02);
${n}02=IFCAXIS2PLACEMENT3D(${n}03,$,$);
${n}03=${point(at)};
${n}04=IFCPRODUCTDEFINITIONSHAPE($,$,(${n}05));
${n}05=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(${n}06));
${n}06=IFCEXTRUDEDAREASOLID(#7,${n}07,#8,3.);
${n}07=IFCAXIS2PLACEMENT3D(${n}08,$,$);
${n}08=${point(baked)};`;
  });
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('${schema}'));
ENDSEC;
DATA;
#1=IFCPROJECT('${guid('project')}',$,'Project',$,$,$,$,(#4),#2);
#2=IFCUNITASSIGNMENT((#3));
#3=${unit};
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#5,$);
#5=IFCAXIS2PLACEMENT3D(#6,$,$);
#6=${point()};
#7=IFCRECTANGLEPROFILEDEF(.AREA.,$,#12,2.,1.);
#8=IFCDIRECTION((0.,0.,1.));
#9=IFCBUILDINGSTOREY('${guid('storey')}',$,'Level 1',$,$,$,$,$,.ELEMENT.,0.);
#10=IFCRELAGGREGATES('${guid('whole')}',$,$,$,#1,(#9));
#11=IFCRELCONTAINEDINSPATIALSTRUCTURE('${guid('holds')}',$,$,$,(${boxes.map((_, index) => `#${index + 1}00`).join()}),#9);
#12=IFCAXIS2PLACEMENT2D(#13,$);
#13=IFCCARTESIANPOINT((0.,0.));
${elements.join('\n')}
${more}
ENDSEC;
END-ISO-10303-21;
`;
}

/** An ASCII FBX in centimetres, whose models each show a 100 × 50 rectangle in the XY plane. */
export function fbxOf(
  models: { name: string; properties?: string; parent?: number }[],
  { settings = '', objects = '', links = '' } = {},
) {
  const model = (
    { name, properties = '' }: (typeof models)[number],
    at: number,
  ) => `  Model: ${100 + at}, "Model::${name}", "Mesh" {
    Version: 232
    Properties70:  {
${properties}
    }
  }`;
  const link = ({ parent }: (typeof models)[number], at: number) =>
    `  C: "OO",${100 + at},${parent === undefined ? 0 : 100 + parent}\n  C: "OO",1,${100 + at}\n  C: "OO",2,${100 + at}`;
  return `; FBX 7.4.0 project file
FBXHeaderExtension:  {
  FBXHeaderVersion: 1003
  FBXVersion: 7400
}
GlobalSettings:  {
  Version: 1000
  Properties70:  {
${settings}
  }
}
Objects:  {
  Geometry: 1, "Geometry::", "Mesh" {
    Vertices: *12 {
      a: 0,0,0,100,0,0,100,50,0,0,50,0
    }
    PolygonVertexIndex: *4 {
      a: 0,1,2,-4
    }
    LayerElementMaterial: 0 {
      MappingInformationType: "AllSame"
      ReferenceInformationType: "IndexToDirect"
      Materials: *1 {
        a: 0
      }
    }
    Layer: 0 {
      LayerElement:  {
        Type: "LayerElementMaterial"
        TypedIndex: 0
      }
    }
  }
  Material: 2, "Material::Chair", "" {
    ShadingModel: "phong"
    Properties70:  {
      P: "DiffuseColor", "Color", "", "A",0.50196,0,1
    }
  }
${models.map(model).join('\n')}
${objects}
}
Connections:  {
${models.map(link).join('\n')}
${links}
}
`;
}

// Imports beside the parsing libraries alone, in a process that does nothing else.
import { importModel } from '#importers';
import { now } from './work.js';

async function assimpAlone(bytes: Uint8Array, name: string) {
  const assimp = await (libraries.assimp ??= (await import('assimpjs')).default());
  const files = new assimp.FileList();
  files.AddFile(name, bytes);
  const result = assimp.ConvertFileList(files, 'glb2');
  if (!result.IsSuccess()) throw new Error(`assimp cannot read ${name}`);
  new Uint8Array(result.GetFile(0).GetContent());
  result.delete();
  files.delete();
}

/** Geometry alone: it reads no names, storeys or properties, which an import does. */
async function webIfcAlone(bytes: Uint8Array) {
  const api = (libraries.ifc ??= new (await import('web-ifc')).IfcAPI());
  await (libraries.ifcReady ??= api.Init());
  api.SetLogLevel((await import('web-ifc')).LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(bytes);
  api.StreamAllMeshes(model, ({ geometries }) => {
    for (let index = 0; index < geometries.size(); index++) {
      const geometry = api.GetGeometry(model, geometries.get(index).geometryExpressID);
      api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
      api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
      geometry.delete();
    }
  });
  api.CloseModel(model);
}

const libraries = {};
const ALONE = {
  glb: async (bytes: Uint8Array) => {
    const [{ NodeIO }, { ALL_EXTENSIONS }] = await Promise.all([
      import('@gltf-transform/core'),
      import('@gltf-transform/extensions'),
    ]);
    return new NodeIO().registerExtensions(ALL_EXTENSIONS).readBinary(bytes);
  },
  obj: (bytes: Uint8Array) => assimpAlone(bytes, 'model.obj'),
  fbx: (bytes: Uint8Array) => assimpAlone(bytes, 'model.fbx'),
  ifc: webIfcAlone,
};

export type Format = keyof typeof ALONE;

let file: Uint8Array;

export const take = (bytes: Uint8Array) => void (file = new Uint8Array(bytes));

export async function time(format: Format, alone: boolean) {
  const start = now();
  await (alone ? ALONE[format](file) : importModel(file, { fileName: `model.${format}` }));
  return now() - start;
}

/** The most memory that the process has had, in MiB. */
export const peak = () => process.resourceUsage().maxRSS / 1024;

import { Logger, NodeIO, type Accessor, type GLTF, type JSONDocument } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { messageOf, SceneshareError } from '#errors';
import { follow, type Gltf } from './schema.js';

const DRACO = 'KHR_draco_mesh_compression';
const MESHOPT = 'EXT_meshopt_compression';

let draco: Promise<unknown> | undefined;

/**
 * The file's accessors, by index, with Draco, meshopt, interleaving and sparse storage undone. The library sees only
 * what it needs for that: its nodes would lose shear, and its graph of them costs more than the rest of an import.
 */
export async function decodeAccessors(gltf: Gltf, buffers: readonly Uint8Array[]): Promise<Accessor[]> {
  const compressed = (gltf.meshes ?? []).flatMap(({ primitives }, at) =>
    primitives.flatMap(({ attributes, indices, extensions }, index) => {
      const packed = extensions?.[DRACO];
      if (packed) follow(gltf.bufferViews, packed.bufferView, `meshes[${at}].primitives[${index}].extensions.${DRACO}`);
      return packed ? [{ attributes, indices, extensions: { [DRACO]: packed } }] : [];
    }),
  );
  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  const extensionsUsed: string[] = [];
  if (compressed.length > 0) {
    draco ??= import('draco3dgltf').then((library) => library.default.createDecoderModule());
    io.registerExtensions([KHRDracoMeshCompression]).registerDependencies({ 'draco3d.decoder': await draco });
    extensionsUsed.push(DRACO);
  }
  if (gltf.bufferViews?.some(({ extensions }) => extensions?.[MESHOPT])) {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    io.registerExtensions([EXTMeshoptCompression]).registerDependencies({ 'meshopt.decoder': MeshoptDecoder });
    extensionsUsed.push(MESHOPT);
  }

  const json = {
    asset: { version: '2.0' },
    extensionsUsed,
    buffers: gltf.buffers?.map(({ byteLength }, at) => ({ byteLength, uri: `buffer${at}` })),
    bufferViews: gltf.bufferViews,
    accessors: gltf.accessors,
    meshes: [{ primitives: compressed }],
  } as GLTF.IGLTF;
  const resources = Object.fromEntries(buffers.flatMap((bytes, at) => [[`buffer${at}`, bytes]]));
  try {
    const document = await io.readJSON({ json, resources } as JSONDocument);
    return document.getRoot().listAccessors();
  } catch (error) {
    // A decoder that has failed may have left its memory in any state.
    draco = undefined;
    const what = extensionsUsed.length > 0 ? `geometry in ${extensionsUsed.join(' or ')}` : 'geometry';
    throw new SceneshareError('malformed', `the ${what} is damaged: ${messageOf(error)}`, undefined, { cause: error });
  }
}

import start, { type Assimp } from 'assimpjs';
import { messageOf, SceneshareError } from '#errors';

let library: Promise<Assimp> | undefined;

/** Has assimp convert an FBX file to GLB, in the file's own axes and unit. It sees no other file. */
export async function convertToGlb(fbx: Uint8Array): Promise<Uint8Array> {
  const assimp = await (library ??= start({ print: () => undefined, printErr: () => undefined }));
  let glb: Uint8Array | undefined;
  try {
    const files = new assimp.FileList();
    files.AddFile('model.fbx', fbx);
    const result = assimp.ConvertFileList(files, 'glb2');
    if (result.IsSuccess()) {
      const file = result.GetFile(0);
      glb = new Uint8Array(file.GetContent());
      file.delete();
    }
    result.delete();
    files.delete();
  } catch (error) {
    // After a fault inside WebAssembly, its memory may be in any state.
    library = undefined;
    throw unreadable(error instanceof Error ? messageOf(error) : undefined);
  }
  if (!glb) throw unreadable();
  return glb;
}

function unreadable(cause = 'its objects are damaged'): SceneshareError {
  return new SceneshareError('invalid', `the FBX file cannot be read: ${cause}; export it again, or as glTF`);
}

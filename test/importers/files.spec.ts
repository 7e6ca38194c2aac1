import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { decodeText, gatherModel, recognise } from '#importers';
import { bytesOf, fbxOf, gltfOf, ifcOf, imported, png, zipOf } from './models.js';

const NAME = 'SKÅP – 5€';
const OBJ = `o ${NAME}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n`;
const MODELS = {
  obj: OBJ,
  gltf: JSON.stringify(JSON.parse(gltfOf({ nodes: [{ name: NAME, mesh: 0 }] })), null, 1),
  ifc: ifcOf([{ id: 'a', name: NAME }]),
  fbx: fbxOf([{ name: NAME }]),
};
const SAVED: Record<string, (text: string) => Uint8Array> = {
  'a UTF-8 mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text.replace('–', '\x96').replace('€', '\x80'), 'latin1'),
  'a stray byte': (text) =>
    Buffer.concat([Buffer.from(text.split('Å')[0]), Buffer.of(0xc5), Buffer.from(text.split('Å')[1])]),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'a zip': (text) => zipOf({ 'Folder/model': text, '__MACOSX/Folder/._model.obj': 'x', 'readme.txt': 'Hello' }),
};

const textured = (uri: string, rest = {}) =>
  gltfOf({
    images: [{ uri }],
    textures: [{ source: 0 }],
    materials: [{ emissiveTexture: { index: 0 } }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    ...rest,
  });

function folderOf(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), 'sceneshare-gather-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

describe.each(Object.entries(MODELS))('%s', (format, text) => {
  it('is recognised by its content, whatever its name', () => {
    expect(recognise(bytesOf(text), format === 'obj' ? 'a.gltf' : 'a.obj')).toBe(format);
  });

  it.each(Object.keys(SAVED))('reads the same with %s', async (how) => {
    const { snapshot, snappers } = await imported(SAVED[how](text));
    expect(snappers[0].name).toBe(NAME);
    expect(snapshot).toEqual((await imported(text)).snapshot);
  });
});

describe('recognising', () => {
  it('tells snapshots from glTF', () => {
    for (const text of [
      '{}',
      ' {"meshes": {"asset": {}}}',
      '{"materials":{"nodes":{"name":"\\"asset"}}}',
      '{"snappers": [',
    ]) {
      expect(recognise(bytesOf(text), 'a.gltf'), text).toBe('snapshot');
      expect(recognise(SAVED['UTF-16 LE'](text)), text).toBe('snapshot');
    }
    expect(recognise(bytesOf('{"meshes": [{"name": "}"}], "asset": {}}'))).toBe('gltf');
    expect(decodeText(SAVED['UTF-16 BE without a mark']('{"id":"椅子"}'))).toBe('{"id":"椅子"}');
  });

  it.each([
    ['AC1032\0\0\0', undefined, /the file is an AutoCAD drawing \(DWG\).*export it as FBX/],
    [Buffer.from('\ufeff\u0effSketchUp Model', 'utf16le'), undefined, /SketchUp model \(SKP\)/],
    [Buffer.from('d0cf11e0a1b11ae10000', 'hex'), undefined, /Revit file \(RVT\)/],
    ['\0\x01', 'Office.CMDRW', /"Office.CMDRW" is a CET drawing.*from CET as FBX, OBJ or IFC/],
    [zipOf({ 'house.rvt': 'x' }), 'a.zip', /"house.rvt" is a Revit file/],
    ['version https://git-lfs.github.com/spec/v1\n', 'a.obj', /Git LFS pointer/],
    ['', 'a.glb', /"a.glb" is empty/],
    ['hello', undefined, /no known format/],
  ])('names a format that is not read (%#)', async (content, fileName, message) => {
    await expect(imported(content, { fileName })).rejects.toThrow(message);
  });
});

describe('a zip', () => {
  it('with several models needs a name', async () => {
    const zip = zipOf({ 'a/one.obj': OBJ, 'two.GLTF': gltfOf({}) });
    await expect(imported(zip, { fileName: 'all.zip' })).rejects.toThrow(/2 models.*"a\/one.obj", "two.GLTF"/);
    expect((await imported(zip, { fileName: 'ONE.obj' })).ids).toEqual([NAME]);
  });

  it('keeps paths inside it', async () => {
    await expect(imported(zipOf({ 'a/../../b.obj': OBJ }))).rejects.toThrow(/points outside the archive/);
    const outside = join(folderOf({ 'x.png': png() }), 'x.png');
    for (const uri of [outside, `file://${outside}`, `../../../../..${outside}`]) {
      const { textures, warnings } = await imported(zipOf({ 'a.gltf': textured(uri) }));
      expect([textures, warnings]).toEqual([{}, [expect.stringContaining('is missing')]]);
    }
  });

  it('is refused when it expands too far, understates its size, or is damaged', async () => {
    const zip = zipOf({ 'a.obj': OBJ + ' '.repeat(100_000) });
    await expect(imported(zip, { maxDecodedBytes: 99_999 })).rejects.toMatchObject({ code: 'too-large' });
    const entry = zip.indexOf('PK\x01\x02', 0, 'latin1');
    await expect(imported(Buffer.from(zip).fill(0, entry + 25, entry + 28))).rejects.toThrow(/does not unpack to/);
    await expect(imported(Buffer.from(zip).fill(0, entry + 16, entry + 20))).rejects.toThrow(/fails its checksum/);
    await expect(imported(zip.subarray(0, entry))).rejects.toThrow(/truncated/);
  });
});

describe('gathering', () => {
  it('gives a file without companions as it is', async () => {
    const path = join(folderOf({ 'a.obj': OBJ }), 'a.obj');
    expect(await gatherModel(path)).toEqual({ bytes: bytesOf(OBJ), fileName: 'a.obj', files: [path], warnings: [] });
  });

  it.each(['../Textures/red%20oak.png', '..\\textures\\RED OAK.PNG', 'C:\\Users\\Kim\\local.png'])(
    'finds %s',
    async (uri) => {
      const folder = folderOf({
        'models/a.gltf': textured(uri),
        'Textures/red oak.png': png(),
        'models/local.png': png(),
      });
      const { bytes, fileName, files } = await gatherModel(join(folder, 'models/a.gltf'));
      expect(files).toHaveLength(2);
      const { textures, warnings } = await imported(bytes, { fileName });
      expect([Object.keys(textures).length, warnings]).toEqual([1, []]);
    },
  );

  it('follows an MTL to its images, and lists missing ones for watching', async () => {
    const library = 'newmtl A\nmap_Kd here.png\nmap_Ke later.png';
    const folder = folderOf({ 'a.obj': `mtllib m/a.mtl\n${OBJ}`, 'm/a.mtl': library, 'm/here.png': png() });
    const { bytes, files } = await gatherModel(join(folder, 'a.obj'));
    expect(Object.keys(unzipSync(bytes))).toEqual(['a.obj', 'm/a.mtl', 'm/here.png']);
    expect(files).toContain(join(folder, 'm/later.png'));
  });

  it('takes nothing that is not what the model uses it as', async () => {
    const buffers = ['../notes.txt', 'link.bin'].map((uri) => ({ uri, byteLength: 7 }));
    const folder = folderOf({
      'm/a.gltf': textured('fake.png', { buffers }),
      'm/fake.png': 'private',
      'notes.txt': 'private',
    });
    symlinkSync(join(folder, 'notes.txt'), join(folder, 'm/link.bin'));
    const { bytes, warnings } = await gatherModel(join(folder, 'm/a.gltf'));
    expect(Buffer.from(bytes).includes('private')).toBe(false);
    expect(warnings).toHaveLength(3);
  });
});

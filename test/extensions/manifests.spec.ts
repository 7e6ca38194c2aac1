import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planExtensions, readManifest } from '#extensions';
import { startService } from '../support/service.js';
import { folderOf, manifest } from './folders.js';

const AS_IN_CET = `<?xml version="1.0" encoding="iso-8859-1"?>\r
<extension-info>\r
  <main>custom.skap.office</main> <name>Skåp &amp; Bord:\r\n Möbler</name> <group>[skap]</group> <type/>\r
  <version>12.5.3.0</version> <parent>custom.skap</parent>\r
  <packages> <package id="custom.skap.office" /> <package id="custom.skap.office.prices" /> </packages>\r
  <extension-dependencies>\r
    <dependency id="cm.core" /> <dependency id="custom.skap" /> <dependency id="cm.core" /> <!-- <dependency id="x"/> -->\r
  </extension-dependencies>\r
  <security-delegates> <delegate id="custom.skap" /> </security-delegates>\r
  <embedded-catalogs> <catalog cid="7" db-file="skap" ignore="yes" /> </embedded-catalogs>\r
</extension-info>\r\n`;

const read = (text: string) => () => readManifest(Buffer.from(text));

describe('a manifest', () => {
  it.each([
    ['ISO-8859-1', Buffer.from(AS_IN_CET, 'latin1')],
    ['UTF-8 under the old declaration', Buffer.from(`\uFEFF\n${AS_IN_CET}`)],
    ['UTF-16', Buffer.from(`\uFEFF${AS_IN_CET}`, 'utf16le')],
  ])("is read as CET's are written, in %s", (_, bytes) => {
    expect(readManifest(bytes)).toEqual({
      id: 'custom.skap.office',
      name: 'Skåp & Bord: Möbler',
      version: '12.5.3.0',
      parent: 'custom.skap',
      packages: ['custom.skap.office', 'custom.skap.office.prices'],
      dependencies: [{ id: 'cm.core' }, { id: 'custom.skap' }],
      bundle: [],
      securityRequirements: [],
      securityDelegates: ['custom.skap'],
    });
  });

  it('is read in the code page that it declares', () => {
    const text = manifest('a', '<name>\xa3\xf3d\xbc</name>').replace('8859-1', '8859-2');
    expect(readManifest(Buffer.from(text, 'latin1')).name).toBe('Łódź');
  });

  it('has no entities', () => {
    const secret = join(folderOf({ secret: 'hidden' }), 'secret');
    const body = '<extension-info><main>a</main><name>&x;</name></extension-info>';
    for (const entity of [`SYSTEM "file://${secret}"`, '"inner"'])
      expect(read(`<!DOCTYPE e [<!ENTITY x ${entity}>]>${body}`)).toThrow('line 1: a DOCTYPE may not declare entities');
    expect(read(`<!DOCTYPE e SYSTEM "file://${secret}">${body}`)).toThrow('undefined entity');
  });

  it.each([
    ['', 'not well-formed XML'],
    ['\n\n<extension-info>\n<main>a</extension-info>', 'line 4: not well-formed XML'],
    ['<project/>', '<project> is not <extension-info>'],
    ['<extension-info><main/></extension-info>', 'has no <main>'],
    [manifest('a', '', '1.x'), 'line 2: <version> has the version "1.x"'],
    [manifest('a/b'), '<main> names "a/b"'],
    [manifest('a', '<main>b</main>'), '<main> contradicts'],
    [manifest('a', '<packages><package name="b"/></packages>'), '<package> needs an id'],
    [manifest('a', `<!--${' '.repeat(2 ** 20)}-->`), 'at most 1048576 bytes'],
  ])('is refused with the place and the cause (%#)', (text, reason) => expect(read(text)).toThrow(reason));
});

const needs = (id: string, attributes = '') =>
  `<extension-dependencies><dependency id="${id}" ${attributes}/></extension-dependencies>`;
const bundles = (id: string) => `<bundle-install><bundle id="${id}"/></bundle-install>`;

async function plan(tagsById: Record<string, string>, options = {}) {
  const files = Object.entries(tagsById).flatMap(([id, tags]) => [
    [`${id.replaceAll('.', '/')}/extension.xml`, manifest(id, tags, '2.10.0.5')],
    [`${id.replaceAll('.', '/')}/extension.js`, ''],
  ]);
  const planned = await planExtensions([folderOf(Object.fromEntries(files))], { serviceVersion: '0.3.0', ...options });
  return planned.map(({ id }) => id);
}

describe('the analysis', () => {
  it('puts parents and dependencies first, and lets a parent bundle its child', async () => {
    const all = {
      a: needs('z.tools') + needs('cm.core'),
      m: bundles('m.child'),
      'm.child': '<parent>m</parent>',
      z: '<packages><package id="z.tools"/></packages>',
    };
    expect(await plan(all)).toEqual(['z', 'a', 'm', 'm.child']);
    expect(await plan(all, { enable: ['a'] })).toEqual(['z', 'a']);
    expect(await plan(all, { enable: ['m'] })).toEqual(['m', 'm.child']);
    await expect(plan(all, { enable: ['q'] })).rejects.toThrow('q is to be enabled, and is not installed');
  });

  it.each([
    ['version="2.9"', true],
    ['version="2.10.0.6"', false],
    ['version="1.0"', false],
    ['version="1.0" policy="at-least"', true],
    ['version="2.10.0.5" policy="exact"', true],
    ['version="2.10" policy="exact"', false],
  ])('holds 2.10.0.5 against %s', async (demand, fits) => {
    const planned = plan({ a: needs('b', demand), b: '' });
    if (fits) expect(await planned).toEqual(['b', 'a']);
    else await expect(planned).rejects.toThrow(/a needs a version of b that is .*, and it is 2.10.0.5/);
  });

  it('asks for the permissions of an extension and of its delegates', async () => {
    const all = {
      a: '<security-delegates><delegate id="b"/></security-delegates>',
      b: '<security-requirements><requirement id="pricing"/></security-requirements>',
    };
    await expect(plan(all)).rejects.toThrow('a needs the permission pricing through its delegate b; grant it with');
    expect(await plan(all, { permissions: ['pricing'] })).toEqual(['b', 'a']);
  });

  it('names every cycle and gap at once', async () => {
    const planned = plan({
      a: needs('b'),
      b: '<parent>c</parent>',
      c: needs('a'),
      d: `<parent>gone</parent>${bundles('lost')}${needs('sceneshare', 'version="0.4"')}`,
    });
    expect((await planned.catch(String)).toString().split('\n  ').slice(1)).toEqual([
      'these need each other in a cycle: a -> b -> c -> a',
      'd has the parent gone, which is not installed',
      'd bundles lost, which is not installed',
      'd needs a version of sceneshare that is compatible with 0.4, and it is 0.3.0',
    ]);
  });

  it('runs no code while any manifest is wrong', async () => {
    const code = `import fs from 'node:fs'; fs.writeFileSync(new URL('ran', import.meta.url), ''); export default () => {}`;
    const good = { 'a/extension.xml': manifest('a'), 'a/extension.mjs': code };
    for (const [other, reason] of [
      ['<extension-info>', /z.extension\.xml: line 1: not well-formed/],
      [manifest('z'), 'z has no extension.js'],
      [manifest('a'), 'a is in both'],
    ] as const) {
      const folder = folderOf({ ...good, 'z/extension.xml': other });
      await expect(startService({ extensions: [folder] })).rejects.toThrow(reason);
      expect(existsSync(join(folder, 'a/ran'))).toBe(false);
    }
    const folder = folderOf(good);
    await expect(startService({ extensions: [join(folder, 'b')] })).rejects.toThrow('is not a folder');
    await startService({ extensions: [folder] });
    expect(existsSync(join(folder, 'a/ran'))).toBe(true);
  });
});

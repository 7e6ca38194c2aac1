import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { toCsv } from '../../examples/parts-list/csv.js';
import { chair, showroom } from '../review/showroom.js';
import { describeNeeding, ROOT } from '../support/needs.js';
import { connectTo, scratchFolder } from '../support/service.js';

const run = promisify(execFile);

/** What `npm pack` ships of the present build, unpacked. The copy has no scripts, so packing builds nothing. */
async function unpackedPackage() {
  const folder = scratchFolder();
  const { scripts, ...settings } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of ['dist', 'proto', 'examples']) cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify(settings));
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('npm_')));
  const { stdout } = await run('npm', ['pack', '--silent', '--offline'], { cwd: folder, env });
  const home = scratchFolder();
  await run('tar', ['-xzf', join(folder, stdout.trim()), '-C', home]);
  symlinkSync(join(ROOT, 'node_modules'), join(home, 'node_modules'));
  return join(home, 'package');
}

describeNeeding(['npm', 'tar'], 'the example, from the packed package', () => {
  it('serves its target, and keeps a parts list', async () => {
    const installed = await unpackedPackage();
    const cwd = scratchFolder();
    cpSync(join(installed, 'examples'), join(cwd, 'mine'), { recursive: true });
    const flags = ['serve', '--port', '0', '--data-dir', 'data', '--extensions', 'mine', '--log-level', 'warn'];
    const child = spawn(process.execPath, [join(installed, 'dist/apps/cli/src/main.js'), ...flags], {
      cwd,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const exited = once(child, 'exit');
    onTestFinished(async () => void (child.kill(), await exited));
    const { client } = connectTo(
      /http:\/\/\S+/.exec(String(await Promise.race([once(child.stdout, 'data'), exited])))?.[0] ?? '',
    );

    const stool = (id: string) =>
      chair(id, { name: 'Pall "Å"', pos: [1, 2, 3], props: { fabric: 'red', partNumber: 'P-1' } });
    await client.put('office', showroom(stool('a'), stool('b'), chair('c', { name: '=1+1' }), { id: 'empty' }));
    await client.put('Office', showroom());
    expect((await client.scene('office', { target: 'workshop' })).entries[0].pos).toEqual([1000, 3000, -2000]);
    const file = join(cwd, 'parts-lists/office.csv');
    const rows = () => expect.poll(() => existsSync(file) && readFileSync(file, 'utf8').split('\r\n').slice(1, -1));
    await rows().toEqual([`"","'=1+1","red",1`, '"P-1","Pall ""Å""","red",2']);
    await client.patch('office', { remove: ['c'], set: [{ id: 'b', props: { fabric: 'blue' } }] });
    await rows().toEqual(['"P-1","Pall ""Å""","blue",1', '"P-1","Pall ""Å""","red",1']);
    expect(readdirSync(join(cwd, 'parts-lists')).sort()).toEqual([
      'office.csv',
      expect.stringMatching(/^office~\w+\.csv$/),
    ]);
    await expect
      .poll(async () => (await client.analytics('example.partsList').query()).rows[0])
      .toMatchObject({ action: 'write', count: 3, unit: 's' });
  });
});

it.each([
  ['=SUM(A1)', `"'=SUM(A1)"`],
  ['+1', `"'+1"`],
  ['-2', `"'-2"`],
  ['@cmd', `"'@cmd"`],
  ['\t=1', `"' =1"`],
  ['＝1', `"'＝1"`],
  ['a;=1', `"a;'=1"`],
  ['a\r\n=1', '"a  =1"'],
  ['a",=1', '"a"",=1"'],
  ['A-1; B', '"A-1; B"'],
])('keeps %j as text in the CSV', (text, cell) => expect(toCsv([[text, 2]])).toBe(`\uFEFF${cell},2\r\n`));

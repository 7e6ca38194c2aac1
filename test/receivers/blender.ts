import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { scratchFolder } from '../support/service.js';
import { RECEIVERS, SCRIPTS } from './python-paths.js';

/** BPY_PYTHON names a Python that has the `bpy` module, to test with in place of the `blender` on the PATH. */
const { BPY_PYTHON } = process.env;
export const BLENDER = BPY_PYTHON ? [] : ['blender'];

function archive() {
  const { files } = JSON.parse(readFileSync(join(RECEIVERS, 'blender/archive.json'), 'utf8'));
  const entries = Object.entries<string>(files).flatMap(([place, source]) =>
    readdirSync(join(RECEIVERS, source), { recursive: true, encoding: 'utf8' })
      .filter((name) => statSync(join(RECEIVERS, source, name)).isFile() && !name.includes('__pycache__'))
      .map((name) => [`${place}/${name}`, readFileSync(join(RECEIVERS, source, name))]),
  );
  return zipSync(Object.fromEntries(entries));
}

/** The command that runs a script of test/receivers/python in headless Blender, with a profile of its own. */
export function blenderCommand(script: string) {
  const home = scratchFolder();
  writeFileSync(join(home, 'add-on.zip'), archive());
  const settings = {
    HOME: home,
    XDG_CONFIG_HOME: home,
    XDG_CACHE_HOME: home,
    SCENESHARE_ARCHIVE: join(home, 'add-on.zip'),
    PYTHONPATH: SCRIPTS,
    // Debian's Blender takes the first Python of its version that it finds, and needs Debian's own.
    PATH: `/usr/bin:${process.env.PATH}`,
  };
  const flags = ['--background', '--factory-startup', '--python-use-system-env', '--python-exit-code', '1', '--python'];
  const program = BPY_PYTHON ? [BPY_PYTHON] : ['blender', ...flags];
  return ['env', ...Object.entries(settings).map((pair) => pair.join('=')), ...program, join(SCRIPTS, script)];
}

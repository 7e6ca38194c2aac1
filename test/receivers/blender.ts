import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../support/needs.js';
import { scratchFolder } from '../support/service.js';
import { SCRIPTS } from './python-paths.js';

/** BPY_PYTHON names a Python that has the `bpy` module, to test with in place of the `blender` on the PATH. */
const { BPY_PYTHON } = process.env;
export const BLENDER = BPY_PYTHON ? [] : ['blender'];

/** The command that runs a script of test/receivers/python in headless Blender, with a profile of its own. */
export function blenderCommand(script: string) {
  const home = scratchFolder();
  execFileSync(process.execPath, [join(ROOT, 'scripts/pack-receivers.js'), home]);
  const settings = {
    HOME: home,
    XDG_CONFIG_HOME: home,
    XDG_CACHE_HOME: home,
    SCENESHARE_ARCHIVE: join(home, 'sceneshare-blender.zip'),
    PYTHONPATH: SCRIPTS,
    // Debian's Blender takes the first Python of its version that it finds, and needs Debian's own.
    PATH: `/usr/bin:${process.env.PATH}`,
  };
  const flags = ['--background', '--factory-startup', '--python-use-system-env', '--python-exit-code', '1', '--python'];
  const program = BPY_PYTHON ? [BPY_PYTHON] : ['blender', ...flags];
  return ['env', ...Object.entries(settings).map((pair) => pair.join('=')), ...program, join(SCRIPTS, script)];
}

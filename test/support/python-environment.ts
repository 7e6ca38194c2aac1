import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('sceneshare/package.json'));

/** OpenUSD and NVIDIA's asset validator. Suites that ask for the same pins share one environment. */
export const USD = ['usd-core==26.11', 'usd-validation-nvidia==1.23.0', 'numpy==2.4.6'];

function run(program: string, ...flags: string[]) {
  const { status, error, stdout, stderr } = spawnSync(program, flags, { encoding: 'utf8' });
  if (status !== 0) throw new Error(error?.message ?? (stderr || stdout).trim().split('\n').at(-1));
  return stdout;
}

/**
 * The interpreter of a virtual environment under .cache/ that holds exactly `requirements`, made on first use.
 * Run its tools as `python -m tool`: the folder is renamed once complete, which breaks the scripts in bin/.
 * Throws when Python or a package cannot be had.
 */
export function pythonWith(requirements: string[]) {
  const recipe = [run('python3', '-c', 'import sys; print(sys.executable, sys.version)'), ...requirements.toSorted()];
  const folder = join(
    PACKAGE_ROOT,
    '.cache/python',
    createHash('sha256').update(recipe.join()).digest('hex').slice(0, 16),
  );
  const python = join(folder, 'bin/python');
  if (existsSync(python)) return python;

  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    run('python3', '-m', 'venv', draft);
    run(
      join(draft, 'bin/python'),
      '-m',
      'pip',
      'install',
      '--disable-pip-version-check',
      '--no-compile',
      '--no-deps',
      '--only-binary=:all:',
      ...requirements,
    );
    renameSync(draft, folder);
  } catch (error) {
    // Of two workers that race, the second finds the place taken by an equal environment.
    if (!existsSync(python)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return python;
}

import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
/** Public sample models, which are kept outside the repository. */
export const SAMPLES = process.env.SCENESHARE_SAMPLES ?? join(ROOT, '../shared/samples');

export function findProgram(name: string) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/**
 * A suite that needs programs on the PATH, or `samples`.
 * Without them it says so and is skipped, or fails when CI=true.
 */
export function describeNeeding(needs: string[], name: string, suite: () => void) {
  const missing = needs.filter((need) => !(need === 'samples' ? existsSync(SAMPLES) : findProgram(need)));
  if (missing.length === 0) {
    describe(name, suite);
  } else if (process.env.CI === 'true') {
    it(name, () => {
      throw new Error(`"${name}" needs ${missing.join(' and ')}`);
    });
  } else {
    process.stderr.write(`Skipped "${name}": it needs ${missing.join(' and ')}.\n`);
    it.skip(`${name} (needs ${missing.join(' and ')})`);
  }
}

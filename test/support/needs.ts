import { existsSync } from 'node:fs';
import { describe, it } from 'vitest';
import { findProgram, SAMPLES } from './paths.js';

export * from './paths.js';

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

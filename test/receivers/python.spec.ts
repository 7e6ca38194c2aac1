import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeWithPython } from '../support/python.js';
import { PYTHONPATH, SCRIPTS } from './python-paths.js';

// Kit ships the first.
for (const websockets of ['websockets==12.0', 'websockets==17.4']) {
  const suite = (python: string) =>
    it('passes its own tests', () => {
      const env = { ...process.env, PYTHONPATH };
      const { status, stderr } = spawnSync(python, [join(SCRIPTS, 'client_tests.py')], {
        env,
        encoding: 'utf8',
        timeout: 100_000,
      });
      expect(status, stderr).toBe(0);
      expect(stderr).toMatch(/Ran [1-9]\d* tests/);
    });
  describeWithPython([websockets], `the Python client beside ${websockets}`, suite, ['openssl']);
}

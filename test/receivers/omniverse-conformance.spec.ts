import { join } from 'node:path';
import { it } from 'vitest';
import { describeWithPython, USD } from '../support/python.js';
import { expectConformant, KIT_TIMEOUT_MS } from './kit.js';
import { PYTHONPATH, SCRIPTS } from './python-paths.js';

describeWithPython(USD, 'the OpenUSD library', (python) => {
  it('passes the conformance kit', { timeout: KIT_TIMEOUT_MS }, async () => {
    const command = ['env', `PYTHONPATH=${PYTHONPATH}`, python, join(SCRIPTS, 'usd_driver.py')];
    await expectConformant({ target: 'omniverse', command });
  });
});

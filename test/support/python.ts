import { it } from 'vitest';
import { describeNeeding } from './needs.js';
import { pythonWith } from './python-environment.js';

export { USD } from './python-environment.js';

/**
 * A suite that is given the path of a Python with the pinned `requirements`; `needs` is as for `describeNeeding`.
 * Without them it says so and is skipped, or fails when CI=true.
 */
export function describeWithPython(
  requirements: string[],
  name: string,
  suite: (python: string) => void,
  needs: string[] = [],
) {
  describeNeeding(['python3', ...needs], name, () => {
    let python: string;
    try {
      python = pythonWith(requirements);
    } catch (error) {
      const lack = `needs Python with ${requirements.join(', ')}`;
      const reason = (error as Error).message;
      if (process.env.CI === 'true') {
        it(lack, () => {
          throw new Error(`"${name}" ${lack}: ${reason}`);
        });
      } else {
        process.stderr.write(`Skipped "${name}": it ${lack} (${reason}).\n`);
        it.skip(lack);
      }
      return;
    }
    suite(python);
  });
}

import { readdir, stat } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { invalid, messageOf, quote } from '#errors';
import { gatherModel, MODEL_EXTENSIONS } from '#importers';
import { Unrunnable, type Scenario } from '../trial.js';

/** One scenario for each model file among these files and folders. */
export async function sampleScenarios(paths: readonly string[]): Promise<Scenario[]> {
  const scenarios: Scenario[] = [];
  for (const path of paths) {
    const found = await stat(path).catch(() => undefined);
    if (!found) throw invalid('samples', `there is no ${quote(path)}`);
    if (found.isFile()) {
      scenarios.push(sample(basename(path), path));
      continue;
    }
    const names = (await readdir(path, { recursive: true })).filter(isModel).sort();
    if (names.length === 0) throw invalid('samples', `${quote(path)} holds no model file`);
    scenarios.push(...names.map((name) => sample(name, join(path, name))));
  }
  return scenarios;
}

function isModel(name: string): boolean {
  return MODEL_EXTENSIONS.includes(extname(name).toLowerCase());
}

function sample(name: string, path: string): Scenario {
  return {
    name: `sample: ${name}`,
    async run(trial) {
      const { bytes, fileName } = await gatherModel(path);
      await trial.service.client.upload(trial.space, bytes, { fileName }).catch((error: unknown) => {
        throw new Unrunnable(`the service refused the file: ${messageOf(error)}`);
      });
      await trial.open();
      await trial.inStep();
    },
  };
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SAMPLES } from '../../support/paths.js';
import { Actor } from '../actor.js';
import { interleaved, median, short, spread, type Report } from '../figures.js';
import type * as Jobs from '../import-jobs.js';
import { fbxOfPanels, glbOf, ifcOfBoxes, objOf } from '../models.js';

const GENERATED = {
  glb: (size: number) => glbOf(size * 100),
  obj: (size: number) => objOf(size * 50),
  ifc: (size: number) => ifcOfBoxes(size * 500),
  fbx: (size: number) => fbxOfPanels(size * 300),
};

async function withFile<T>(bytes: Uint8Array, work: (actor: Actor<typeof Jobs>) => Promise<T>) {
  const actor = new Actor<typeof Jobs>(new URL('../import-jobs.js', import.meta.url));
  await actor.do('take', bytes);
  return work(actor).finally(() => actor.stop());
}

export async function measure(report: Report) {
  const compare = async (key: string, format: Jobs.Format, bytes: Uint8Array) => {
    const [ours, alone] = await withFile(bytes, async (actor) => {
      await interleaved([false, true], 2, (library) => actor.do('time', format, library));
      return interleaved([false, true], 7, (library) => actor.do('time', format, library));
    });
    const detail = `${short(bytes.length / 1e6)} MB: ${spread(ours, 'ms')} against ${spread(alone, 'ms')}`;
    report({ key, value: median(ours) / median(alone), atMost: 1.5, detail });
  };
  for (const [format, make] of Object.entries(GENERATED) as [Jobs.Format, (typeof GENERATED)['glb']][]) {
    const files = [await make(1), await make(10)];
    await compare(`${format}ImportVsLibrary`, format, files[1]);
    const costs = [];
    for (const file of files) {
      costs.push(
        await withFile(file, async (actor) => {
          const [times] = await interleaved([format], 5, () => actor.do('time', format, false));
          return { time: median(times), memory: await actor.do('peak') };
        }),
      );
    }
    const [small, large] = costs;
    const detail = `${short(large.time)} ms against ${short(small.time)} ms; the process peaks at ${short(large.memory)} against ${short(small.memory)} MiB`;
    report({
      key: `${format}ImportAtTenTimes`,
      value: Math.max(large.time / small.time, large.memory / small.memory),
      atMost: 12,
      detail,
    });
  }
  await compare(
    'sofaImportVsLibrary',
    'glb',
    readFileSync(join(SAMPLES, 'gltf/GlamVelvetSofa/glTF-Binary/GlamVelvetSofa.glb')),
  );
  await compare('houseImportVsLibrary', 'ifc', readFileSync(join(SAMPLES, 'ifc/FZK-Haus-AC14/AC14-FZK-Haus.ifc')));
}

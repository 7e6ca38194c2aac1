import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { SpaceStatistics } from '#client';
import { flag, wholeNumber } from '../flags.js';
import { interruption } from '../interruption.js';
import { isOutage, Outage } from '../outage.js';
import { connect, spaceOf, withService, withSpace, type ServiceFlags } from '../service-flags.js';
import { clearScreen, formatBytes, print, printJson, printTable } from '../terminal.js';

interface StatsFlags extends ServiceFlags {
  space?: string;
  target?: string;
  watch?: boolean;
  intervalMs: number;
  json?: boolean;
}

export function define(command: Command): void {
  withSpace(command)
    .addOption(flag('--target <name>', 'include this target, even if no renderer uses it'))
    .option('--watch', 'keep printing until interrupted')
    .addOption(flag('--interval-ms <ms>', 'between readings', wholeNumber(1, 86_400_000)).default(1000))
    .option('--json', 'print JSON; with --watch, one line for each reading');
  withService(command).action(stats);
}

async function stats(argument: string | undefined, flags: StatsFlags): Promise<void> {
  const space = spaceOf(argument, flags);
  const client = await connect(flags);
  const read = async (): Promise<void> => {
    const statistics = await client.statistics(space, { target: flags.target });
    if (flags.json) return printJson(statistics, flags.watch ? 0 : 2);
    if (flags.watch) clearScreen();
    show(statistics);
  };
  if (!flags.watch) return read();

  const signal = interruption();
  const outage = new Outage();
  while (!signal.aborted) {
    try {
      await read();
      outage.end();
    } catch (error) {
      if (!isOutage(error)) throw error;
      outage.begin(error);
    }
    await sleep(flags.intervalMs, undefined, { signal }).catch(() => undefined);
  }
}

function show({ space, revision, assetCount, animating, targets }: SpaceStatistics): void {
  const rounded = (ms: number): number => Number(ms.toFixed(1));
  print(`${space}: revision ${revision}, ${assetCount} assets${animating ? ', animating' : ''}`, '');
  printTable([
    ['TARGET', 'SNAPPERS', 'MESHES', 'UNIQUE', 'MATERIALS', 'FLUSHES', 'READ MS', 'TRANSLATE MS', 'TRANSMIT MS'],
    ...targets.map((each) => [
      `${each.target} (${each.unit})`,
      ...[each.snapperCount, each.meshCount, each.uniqueMeshes, each.materialCount, each.flushCount],
      ...[each.readerTime, each.translatorTime, each.transmitterTime].map(rounded),
    ]),
  ]);
  const renderers = targets.flatMap(({ target, renderers }) =>
    renderers.map(({ client, lagSteps, lagMs, editBytes, assetBytes }) => [
      ...[client, target, lagSteps, rounded(lagMs)],
      ...[editBytes, assetBytes].map(formatBytes),
    ]),
  );
  print('');
  if (renderers.length === 0) print('No renderer is connected to this node.');
  else printTable([['RENDERER', 'TARGET', 'LAG STEPS', 'LAG MS', 'EDITS', 'ASSETS'], ...renderers]);
}

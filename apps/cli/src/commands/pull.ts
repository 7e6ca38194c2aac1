import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Command } from 'commander';
import type { ExportFormat, SceneshareClient } from '#client';
import { SceneshareError } from '#errors';
import { CommandError } from '../exit-codes.js';
import { flag, oneOf, wholeNumber } from '../flags.js';
import { follow } from '../follow-space.js';
import { interruption } from '../interruption.js';
import { isOutage, Outage } from '../outage.js';
import { connect, withService, type ServiceFlags } from '../service-flags.js';
import { note, print, showProgress } from '../terminal.js';

type Format = ExportFormat | 'json';

interface PullFlags extends ServiceFlags {
  space: string;
  source?: string;
  format?: Format;
  watch?: boolean;
  settleMs: number;
}

export function define(command: Command): void {
  const formats = oneOf<Format>(['glb', 'usda', 'usdz', 'json']);
  command
    .argument('<file>', 'a .glb, .usda or .usdz file, or .json for a snapshot')
    .addOption(flag('--space <name>', 'the space').makeOptionMandatory())
    .addOption(flag('--source <name>', 'only this source'))
    .addOption(flag('--format <format>', 'glb, usda, usdz or json, in place of the extension', formats))
    .option('--watch', 'write it again after each change, until interrupted')
    .addOption(
      flag('--settle-ms <ms>', 'between the last change and the writing', wholeNumber(0, 3_600_000)).default(1000),
    );
  withService(command).action(pull);
}

async function pull(file: string, flags: PullFlags): Promise<void> {
  const { exportFormatOf, packedFormatOf, saveExport, writeAtomically } = await import('#transmitters');
  const format = flags.format ?? (extname(file).toLowerCase() === '.json' ? 'json' : exportFormatOf(file));
  if (!format) throw new CommandError('usage', `${file} does not end in .glb, .usda, .usdz or .json; see --format`);
  const { space, source } = flags;
  const client = await connect(flags);
  const save = async (signal: AbortSignal): Promise<void> => {
    showProgress(`exporting ${space}`);
    if (format === 'json') {
      const snapshot = await client.http.bytes(['spaces', space], { query: { source }, signal });
      await writeAtomically(file, (draft) => writeFile(draft, snapshot));
    } else {
      await saveExport(file, format, await client.export(space, packedFormatOf(format), { source, signal }));
    }
    print(`Wrote ${file}`);
  };
  await (flags.watch ? keepSaving(client, flags, save) : save(interruption()));
}

async function keepSaving(
  client: SceneshareClient,
  { space, settleMs }: PullFlags,
  save: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const { SettledJob } = await import('#transmitters');
  const fatal = new AbortController();
  const outage = new Outage();
  const failed = (error: unknown): boolean => {
    if (isOutage(error)) outage.begin(error);
    else if (error instanceof SceneshareError && error.code === 'not-found') note(`waiting: ${error.message}`);
    else fatal.abort(error);
    return isOutage(error);
  };
  const job = new SettledJob((signal) => save(signal).then(() => outage.end()), { settleMs, failed });
  // The frames of a drag leave the revision as it is.
  const renderer = client.renderer({ space, client: 'sceneshare pull' });
  let revision: number | undefined;
  renderer.on('edits', ({ allInvalidated }) => {
    if (allInvalidated || revision !== renderer.scene.revision) job.touch();
    revision = renderer.scene.revision;
  });
  await follow(renderer, AbortSignal.any([interruption(), fatal.signal])).finally(() => job.close());
  fatal.signal.throwIfAborted();
}

import type { Command } from 'commander';
import { connect, withService, type ServiceFlags } from '../service-flags.js';
import { note, printJson, printTable } from '../terminal.js';

export function define(command: Command): void {
  withService(command).option('--json', 'print JSON').action(list);
}

async function list(flags: ServiceFlags & { json?: boolean }): Promise<void> {
  const spaces = await (await connect(flags)).spaces();
  if (flags.json) return printJson(spaces);
  if (spaces.length === 0) return note('There are no spaces. "sceneshare push" makes one.');
  printTable([
    ['SPACE', 'SNAPPERS', 'REVISION', 'UPDATED', 'SOURCES'],
    ...spaces.map(({ name, snappers, revision, updatedAt, sources }) => [
      name,
      snappers,
      revision,
      updatedAt.replace(/\.\d+/, ''),
      sources.map((source) => source.name).join(', '),
    ]),
  ]);
}

import type { Command } from 'commander';
import type { TaskSummary } from '#client';
import { flag } from '../flags.js';
import { connect, withService, type ServiceFlags } from '../service-flags.js';
import { note, print, printJson, printTable } from '../terminal.js';

export function define(command: Command): void {
  command.addOption(flag('--space <name>', 'only the tasks of this space'));
  command.addOption(flag('--cancel <id>', 'cancel a task').conflicts(['space', 'json']));
  withService(command).option('--json', 'print JSON').action(tasks);
}

async function tasks(flags: ServiceFlags & { space?: string; cancel?: string; json?: boolean }): Promise<void> {
  const client = await connect(flags);
  if (flags.cancel !== undefined) {
    await client.cancelTask(flags.cancel);
    return print(`Cancelled ${flags.cancel}`);
  }
  const found = await client.tasks({ space: flags.space?.normalize() });
  if (flags.json) return printJson(found);
  if (found.length === 0) return note('There are no tasks.');
  printTable([
    ['ID', 'ADDED', 'SPACE', 'TASK', 'STATE'],
    ...found.map((task) => [
      task.id,
      new Date(task.addedAt).toISOString().replace(/\.\d+/, ''),
      task.space ?? '',
      task.name,
      stateOf(task),
    ]),
  ]);
}

function stateOf({ state, progress, step, failure }: TaskSummary): string {
  if (state === 'running') return `${step ?? state} ${Math.round(progress * 100)}%`;
  return failure && state !== 'completed' ? `${state}: ${failure.message}` : state;
}

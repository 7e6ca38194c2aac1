import type { Command } from 'commander';
import type { EventFilter } from '#client';
import { anyText, flag, listOf, wholeNumber } from '../flags.js';
import { aborted, interruption } from '../interruption.js';
import { Outage } from '../outage.js';
import { connect, spaceOf, withService, withSpace, type ServiceFlags } from '../service-flags.js';
import { note, printJson } from '../terminal.js';

type EventsFlags = ServiceFlags & EventFilter & { count?: number };

export function define(command: Command): void {
  withSpace(command)
    .addOption(flag('--world <name>', 'only the events of this world and its spaces'))
    .addOption(flag('--types <types>', 'only these, such as leaseTaken,leaseEnded', listOf(anyText)))
    .addOption(flag('--after <position>', 'go on from the position of an earlier event', wholeNumber(0)))
    .addOption(flag('--count <events>', 'stop after this many', wholeNumber(1)));
  withService(command).action(events);
}

async function events(argument: string | undefined, flags: EventsFlags): Promise<void> {
  const { world, types, after } = flags;
  const space = (argument ?? flags.space) === undefined ? undefined : spaceOf(argument, flags);
  const stream = (await connect(flags)).events({ space, world, types, after });
  const outage = new Outage();
  let left = flags.count ?? Infinity;
  stream.on('event', (event, position) => {
    printJson({ position, ...event }, 0);
    if (--left === 0) stream.close();
  });
  stream.on('reset', (reason) => note(`warning: ${reason}`));
  void aborted(interruption()).then(() => stream.close());
  await new Promise<void>((resolve, reject) => {
    stream.on('state', (state, error) => {
      if (state === 'reconnecting') outage.begin(error);
      else if (state === 'open') outage.end();
      else if (error) reject(error);
      else resolve();
    });
  });
}

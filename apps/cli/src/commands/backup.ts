import { createWriteStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import type { Command } from 'commander';
import type { StoreOptions } from '#store';
import { CommandError } from '../exit-codes.js';
import { interruption } from '../interruption.js';
import { storeFlags } from '../store-flags.js';
import { print } from '../terminal.js';

export function define(command: Command): void {
  for (const option of Object.values(storeFlags())) command.addOption(option);
  command.argument('<file>', 'the backup, which is replaced only once it is whole').action(run);
}

async function run(file: string, options: StoreOptions): Promise<void> {
  // Opening a misspelt folder would make an empty store, and a backup of nothing.
  if (!options.redisUrl && !(await readdir(options.dataDir)).includes('store.mdb')) {
    throw new CommandError('missing', `${options.dataDir} holds no store; see --data-dir and --redis-url`);
  }
  const signal = interruption();
  const [{ backup, openStore }, { writeAtomically }] = await Promise.all([import('#store'), import('#transmitters')]);
  const store = await openStore(options);
  try {
    const write = (draft: string): ReturnType<typeof backup> =>
      backup(store, createWriteStream(draft, { mode: 0o600, signal }));
    const { spaces, assets } = await writeAtomically(file, write);
    print(`Backed up ${spaces} spaces and ${assets} assets to ${file}`);
  } finally {
    await store.close();
  }
}

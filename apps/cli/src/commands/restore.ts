import { open } from 'node:fs/promises';
import type { Command } from 'commander';
import type { StoreOptions } from '#store';
import { interruption } from '../interruption.js';
import { storeFlags } from '../store-flags.js';
import { print } from '../terminal.js';

export function define(command: Command): void {
  for (const option of Object.values(storeFlags())) command.addOption(option);
  command.argument('<file>', 'a backup; all its spaces are added, or none').action(run);
}

async function run(file: string, options: StoreOptions): Promise<void> {
  const signal = interruption();
  const { openStore, restore } = await import('#store');
  const backup = await open(file);
  try {
    const store = await openStore(options);
    const { spaces, assets } = await restore(store, backup.createReadStream({ signal })).finally(() => store.close());
    print(`Restored ${spaces} spaces and ${assets} assets from ${file}`);
  } finally {
    await backup.close();
  }
}

#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { EXIT_CODE_HELP, report } from './exit-codes.js';
import { forgetEmptyVariables } from './flags.js';

/** A command's file is loaded only when it is named, so that none waits for another's libraries. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ define(command: Command): void }>]> = {
  serve: ['run the service and its viewer', () => import('./commands/serve.js')],
  conformance: ['test a receiver against the protocol', () => import('./commands/conformance.js')],
};

const { version, description } = createRequire(import.meta.url)('sceneshare/package.json') as Record<string, string>;
const program = new Command('sceneshare')
  .description(description)
  .version(version)
  .addHelpText('after', EXIT_CODE_HELP)
  .configureOutput({ outputError: () => undefined })
  .exitOverride();

// `sceneshare trace | head` closes the pipe, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : report(error)));

try {
  forgetEmptyVariables();
  const [first, second] = process.argv.slice(2);
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name === (first === 'help' ? second : first)) (await load()).define(command);
  }
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

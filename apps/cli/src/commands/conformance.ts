import type { Command } from 'commander';
import { TARGETS } from '#translators';
import { CommandError } from '../exit-codes.js';
import { flag, oneOf, wholeNumber, type Parse } from '../flags.js';
import { interruption } from '../interruption.js';
import { print, printJson } from '../terminal.js';

interface Flags {
  target: string;
  samples?: string[];
  only?: string[];
  skip?: string[];
  timeout: number;
  json?: boolean;
}

/** Paths and the names of scenarios may hold commas. */
const repeatable: Parse<string[]> = (text, refuse, previous = []) => [...previous, text || refuse('given a value')];

export function define(command: Command): void {
  const targets = Object.keys(TARGETS);
  command
    .usage('--target <target> [options] -- <driver...>')
    .argument('<driver...>', 'the program around your receiver, and its arguments; see docs/conformance.md')
    .addOption(flag('--target <target>', targets.join(', '), oneOf(targets)).makeOptionMandatory())
    .addOption(flag('--samples <path>', 'add a model file, or a folder of them; repeatable', repeatable))
    .addOption(flag('--only <text>', 'run only the scenarios with this in their names; repeatable', repeatable))
    .addOption(flag('--skip <text>', 'skip the scenarios with this in their names; repeatable', repeatable))
    .addOption(flag('--timeout <seconds>', 'the longest wait for one thing', wholeNumber(1, 86_400)).default(30))
    .option('--json', 'print the report as JSON')
    .action(conform);
}

async function conform(command: string[], { timeout, json, ...flags }: Flags): Promise<void> {
  const signal = interruption();
  const { describeOutcome, runConformance } = await import('#conformance');
  const report = await runConformance({
    ...flags,
    command,
    signal,
    timeoutMs: timeout * 1000,
    onOutcome: json ? undefined : (outcome) => print(...describeOutcome(outcome).split('\n')),
  });
  const { name, omits } = report.receiver;
  const count = (wanted: string): number => report.outcomes.filter(({ result }) => result === wanted).length;
  if (json) {
    printJson(report);
  } else {
    if (omits.length > 0) print(`Not compared: ${omits.join(', ')}`);
    print(`${name}: ${count('passed')} passed, ${count('failed')} failed, ${count('skipped')} skipped`);
  }
  if (count('failed') > 0) throw new CommandError('failed', 'the receiver does not conform');
}

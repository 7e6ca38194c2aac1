import { Option } from 'commander';
import { quote } from '#errors';
import { CommandError } from './exit-codes.js';

const PREFIX = 'SCENESHARE_';

/** Turns a flag's text into its value. `refuse` takes what the value has to be. */
export type Parse<T> = (text: string, refuse: (expected: string) => never, previous?: T) => T;

/** Compose files and CI set a variable that has no value to the empty string. */
export function forgetEmptyVariables(): void {
  for (const [name, value] of Object.entries(process.env)) {
    if (name.startsWith(PREFIX) && value?.trim() === '') Reflect.deleteProperty(process.env, name);
  }
}

/** A flag whose refusal names it and never repeats the value, which may be a secret in the wrong place. */
export function flag<T>(flags: string, help: string, parse?: Parse<T>): Option {
  const option = new Option(flags, help);
  return option.argParser<T | string>((text, previous) => {
    const refuse = (expected: string): never => {
      const fromVariable = option.envVar !== undefined && process.env[option.envVar] === text;
      throw new CommandError('usage', `${fromVariable ? option.envVar : option.long} must be ${expected}`);
    };
    return parse ? parse(text, refuse, previous as T) : anyText(text, refuse);
  });
}

/** A flag that can also be given as a variable: `--data-dir` as SCENESHARE_DATA_DIR. The flag wins. */
export function setting<T>(flags: string, help: string, parse?: Parse<T>): Option {
  const option = flag(flags, help, parse);
  return option.env(variableOf(option));
}

/** A setting without a value. Its variable says true or false. */
export function toggle(flags: string, help: string): Option {
  const option = new Option(flags, help);
  const variable = variableOf(option);
  const value = process.env[variable]?.trim() ?? 'false';
  // Commander takes any value for true.
  if (/^(0|false|no|off)$/i.test(value)) Reflect.deleteProperty(process.env, variable);
  else if (!/^(1|true|yes|on)$/i.test(value)) throw new CommandError('usage', `${variable} must be true or false`);
  return option.env(variable);
}

export const anyText: Parse<string> = (text, refuse) => (text.trim() ? text : refuse('given a value'));

/** It has to fit in an HTTP header. */
export const secret: Parse<string> = (text, refuse) =>
  /^[ -~]+$/.test(text.trim()) ? text.trim() : refuse('printable ASCII, and not empty');

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): Parse<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  return (text, refuse) => {
    const value = /^\d+$/.test(text.trim()) ? Number(text) : NaN;
    return value >= least && value <= most ? value : refuse(`a whole number ${range}`);
  };
}

export function oneOf<T extends string>(choices: readonly T[]): Parse<T> {
  return (text, refuse) =>
    choices.find((choice) => choice === text.trim().toLowerCase()) ?? refuse(`one of ${choices.map(quote).join(', ')}`);
}

/** For a flag that may be repeated, or hold several values. */
export function listOf<T>(parse: Parse<T>, separator: string | RegExp = ','): Parse<T[]> {
  return (text, refuse, previous = []) => [
    ...previous,
    ...text.split(separator).map((item) => parse(item.trim(), refuse)),
  ];
}

function variableOf(option: Option): string {
  return PREFIX + option.name().toUpperCase().replaceAll('-', '_');
}

import type { Command } from 'commander';
import type { SceneshareClient } from '#client';
import { CommandError } from './exit-codes.js';
import { flag, secret, setting, type Parse } from './flags.js';

export interface ServiceFlags {
  url: string;
  token?: string;
}

/** The service's root, without a slash at the end and without a user or a password. */
const address: Parse<string> = (text, refuse) => {
  const spelled = text.includes('://') ? text.replace(/^ws/i, 'http') : `http://${text}`;
  const url = URL.canParse(spelled) ? new URL(spelled) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return refuse('an address such as http://127.0.0.1:7420');
  return url.origin + url.pathname.replace(/\/(v1\/live\/?)?$/, '');
};

/** Adds the flags of a command that talks to a running service. */
export function withService(command: Command): Command {
  return command
    .addOption(setting('--url <address>', 'the service', address).default('http://127.0.0.1:7420'))
    .addOption(setting('--token <token>', "a token, or the administrator's secret", secret));
}

/** Lets a command that takes no file be given its space with or without the flag. */
export function withSpace(command: Command): Command {
  return command.argument('[space]', 'the space').addOption(flag('--space <name>', 'the same, as a flag'));
}

export function spaceOf(argument: string | undefined, { space }: { space?: string }): string {
  const [name, ...others] = new Set([argument, space].flatMap((given) => given || []));
  if (name === undefined || others.length > 0) throw new CommandError('usage', 'name one space');
  return name;
}

export async function connect({ url, token }: ServiceFlags): Promise<SceneshareClient> {
  return new (await import('#client')).SceneshareClient({ url, token });
}

export function viewerLink({ url }: ServiceFlags, space: string): string {
  return `${url}/?space=${encodeURIComponent(space)}`;
}

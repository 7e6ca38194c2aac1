import type { Connection } from './connection.js';

const NEEDS = [
  { setting: 'appendonly', wanted: 'yes', risk: 'a restart of Redis loses every edit since its last snapshot' },
  { setting: 'appendfsync', wanted: 'always', risk: 'a crash of its machine can lose the latest acknowledged edits' },
  { setting: 'maxmemory-policy', wanted: 'noeviction', risk: 'Redis may delete data when it runs short of memory' },
];

/** One line for each setting that is not as durability needs it, or that cannot be read. */
export async function durabilityWarnings(connection: Connection): Promise<string[]> {
  const found = await readSettings(connection);
  return NEEDS.flatMap(({ setting, wanted, risk }) => {
    const value = found[setting];
    if (value === wanted) return [];
    return value === undefined
      ? `${connection.place} does not let its ${setting} setting be read. Make sure of "${setting} ${wanted}", or ${risk}.`
      : `${connection.place} has "${setting} ${value}", so ${risk}. Set "${setting} ${wanted}".`;
  });
}

/** Hosted servers often disable CONFIG, and INFO tells two of the three. */
async function readSettings(connection: Connection): Promise<Partial<Record<string, string>>> {
  const names = NEEDS.map(({ setting }) => setting);
  const flat = await connection.call((redis) => redis.call('config', 'get', ...names).catch(ifForbidden([])));
  const config = flat as string[];
  if (config.length > 0) return Object.fromEntries(names.map((name) => [name, config[config.indexOf(name) + 1]]));
  const info = await connection.call((redis) => redis.info().catch(ifForbidden('')));
  const appendOnly = /^aof_enabled:(\d)/m.exec(info)?.[1];
  return {
    appendonly: appendOnly && (appendOnly === '1' ? 'yes' : 'no'),
    'maxmemory-policy': /^maxmemory_policy:(\S+)/m.exec(info)?.[1],
  };
}

function ifForbidden<T>(fallback: T): (error: Error) => T {
  return (error) => {
    if (error.name !== 'ReplyError') throw error;
    return fallback;
  };
}

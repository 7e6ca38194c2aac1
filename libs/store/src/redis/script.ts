import { createHash } from 'node:crypto';
import { STORE_FORMAT } from '../format.js';
import { FORMAT_KEY } from './keys.js';

export const PIECE_BYTES = 2 ** 20;
/** How long Redis keeps what an unfinished backup or restore needs. */
export const TRANSFER_LIFETIME_MS = 12 * 60 * 60 * 1000;

/** `free` is a write that Redis takes even when it is out of memory. */
const FLAGS = { read: ' flags=no-writes', write: '', free: ' flags=allow-oom' };

export interface Script {
  source: string;
  sha: string;
  writes: boolean;
}

const CLOCK = `
local call = redis.call
local time = call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
`;

// The last argument of a write is its deadline, past which the caller may have been told that it failed.
const WRITE_GUARD = `
if now > tonumber(table.remove(ARGV)) then return redis.error_reply('LATE ' .. now) end
local format = call('SET', '${FORMAT_KEY}', ${STORE_FORMAT}, 'NX', 'GET')
if format and format ~= '${STORE_FORMAT}' then return redis.error_reply('FORMAT ' .. format) end
`;

/** Lua functions for scripts that take or give up blobs. */
export const BLOB_FUNCTIONS = `
local function isWhole(prefix, id)
  local size = tonumber(string.match(id, '%d+$'))
  return call('LLEN', prefix .. 'blob:' .. id) == math.max(1, math.ceil(size / ${PIECE_BYTES}))
end
local function keep(prefix, id) call('PERSIST', prefix .. 'blob:' .. id) end
local function drop(prefix, id) call('UNLINK', prefix .. 'blob:' .. id) end
local function release(prefix, id)
  if call('EXISTS', prefix .. 'pins') == 0 then return drop(prefix, id) end
  call('PEXPIRE', prefix .. 'blob:' .. id, ${TRANSFER_LIFETIME_MS})
  call('RPUSH', prefix .. 'released', id)
  call('PEXPIRE', prefix .. 'released', ${TRANSFER_LIFETIME_MS})
end
local LOST = 'LOST data that was sent ahead of the write is gone'
`;

/** A Lua script, which may use `call`, and `now` in milliseconds by Redis's clock. */
export function script(kind: keyof typeof FLAGS, body: string): Script {
  const writes = kind !== 'read';
  const source = `#!lua${FLAGS[kind]}${CLOCK}${writes ? WRITE_GUARD : ''}${body}`;
  return { source, sha: createHash('sha1').update(source).digest('hex'), writes };
}

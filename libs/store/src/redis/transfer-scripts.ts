import { RECEIPT_LIFETIME_MS } from '../format.js';
import { SPACES_KEY } from './keys.js';
import { VALUE_FUNCTIONS } from './redis-values.js';
import { BLOB_FUNCTIONS, TRANSFER_LIFETIME_MS, script } from './script.js';

// A backup reads from, and a restore writes to, scratch copies of a space's keys, named `<prefix><scratch><key>`.
const SCRATCH = `${BLOB_FUNCTIONS}
local KEYS_OF_SPACE = { 'head', 'log', 'assets', 'receipts', 'receipt-expiries' }
local function dropScratch(prefix, scratch)
  for _, key in ipairs(KEYS_OF_SPACE) do call('UNLINK', prefix .. scratch .. key) end
end
local function dropListed(prefix, list)
  for _, id in ipairs(call('LRANGE', list, 0, -1)) do drop(prefix, id) end
  call('UNLINK', list)
end
`;

/** Copies a space's keys, and has its blobs outlive compaction and collection. */
export const PIN = script(
  'free',
  `${SCRATCH}
local prefix, scratch = unpack(ARGV)
for _, key in ipairs(KEYS_OF_SPACE) do
  call('COPY', prefix .. key, prefix .. scratch .. key)
  call('PEXPIRE', prefix .. scratch .. key, ${TRANSFER_LIFETIME_MS})
end
call('SADD', prefix .. 'pins', scratch)
call('PEXPIRE', prefix .. 'pins', ${TRANSFER_LIFETIME_MS})`,
);

export const UNPIN = script(
  'free',
  `${SCRATCH}
local prefix, scratch = unpack(ARGV)
dropScratch(prefix, scratch)
call('SREM', prefix .. 'pins', scratch)
if call('EXISTS', prefix .. 'pins') == 0 then dropListed(prefix, prefix .. 'released') end`,
);

/** Runs commands on scratch keys. Each is the number of its words, and then the words. */
export const STAGE = script(
  'write',
  `
local scratch = ARGV[1] .. ARGV[2]
local i = 3
while i <= #ARGV do
  local key = scratch .. ARGV[i + 2]
  call(ARGV[i + 1], key, unpack(ARGV, i + 3, i + ARGV[i]))
  call('PEXPIRE', key, ${TRANSFER_LIFETIME_MS}, 'NX')
  i = i + ARGV[i] + 1
end`,
);

/** Answers 0, or the number, from 1, of a space that exists already. */
export const COMMIT = script(
  'free',
  `${SCRATCH}${VALUE_FUNCTIONS}
local scratch, spaces, values = ARGV[1], cjson.decode(ARGV[2]), cjson.decode(ARGV[3])
for i, space in ipairs(spaces) do
  local prefix = space.prefix
  if call('EXISTS', prefix .. 'head') == 1 then return i end
  space.blobs = call('LRANGE', prefix .. scratch .. 'blobs', 0, -1)
  if #space.blobs ~= space.blobCount or call('XLEN', prefix .. scratch .. 'log') ~= space.recordCount then
    return redis.error_reply(LOST)
  end
  for _, id in ipairs(space.blobs) do
    if not isWhole(prefix, id) then return redis.error_reply(LOST) end
  end
end

for _, space in ipairs(spaces) do
  local prefix = space.prefix
  for _, key in ipairs(KEYS_OF_SPACE) do
    if call('PERSIST', prefix .. scratch .. key) == 1 then call('RENAME', prefix .. scratch .. key, prefix .. key) end
  end
  call('PEXPIRE', prefix .. 'receipts', ${RECEIPT_LIFETIME_MS})
  call('PEXPIRE', prefix .. 'receipt-expiries', ${RECEIPT_LIFETIME_MS})
  for _, id in ipairs(space.blobs) do keep(prefix, id) end
  call('UNLINK', prefix .. scratch .. 'blobs')
  for field, value in pairs(space.head) do call('HSET', prefix .. 'head', field, value) end
  call('SADD', '${SPACES_KEY}', prefix)
  call('PUBLISH', space.channel, '')
end
for _, value in ipairs(values) do
  if not liveValue(value.field) then putValue(value.field, value.row, value.expiresAt) end
end
return 0`,
);

/** Finds nothing to delete after a commit, even one whose answer was lost. */
export const UNSTAGE = script(
  'free',
  `${SCRATCH}
local prefix, scratch = unpack(ARGV)
dropScratch(prefix, scratch)
dropListed(prefix, prefix .. scratch .. 'blobs')`,
);

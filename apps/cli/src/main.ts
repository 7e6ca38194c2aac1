#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { startServer } from '#server';

const text = { type: 'string' } as const;
const options = { host: text, port: text, 'data-dir': text, 'redis-url': text, token: text };
const { values } = parseArgs({ options, allowPositionals: true });
const { host, port, token, 'data-dir': dataDir, 'redis-url': redisUrl } = values;
const server = await startServer({
  host,
  token,
  dataDir,
  redisUrl,
  port: port === undefined ? undefined : Number(port),
});
console.log(`Sceneshare is listening on ${server.url}`);
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void server.close());

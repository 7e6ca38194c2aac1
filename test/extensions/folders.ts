import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, onTestFinished } from 'vitest';
import type { ServerOptions } from '#server';
import { describeNeeding } from '../support/needs.js';
import { TestRedis } from '../support/redis.js';
import { scratchFolder } from '../support/service.js';
import { startNode, type Node } from '../team/nodes.js';

export const manifest = (id: string, tags = '', version = '1.0.0.0') =>
  `<?xml version="1.0" encoding="iso-8859-1"?>
<extension-info><main>${id}</main><version>${version}</version>${tags}</extension-info>`;

/** A folder, far from any node_modules, that holds these files. */
export function folderOf(files: Record<string, string | Uint8Array>) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The option that loads one extension, `acme`, whose default export has this body. The library is `lib` there. */
export function acme(body: string, files: Record<string, string> = {}) {
  const code = `import * as lib from 'sceneshare';\nexport default async (api) => {\n${body}\n};`;
  return { extensions: [folderOf({ 'extension.xml': manifest('acme'), 'extension.mjs': code, ...files })] };
}

/** Runs a suite on the embedded store, where the two nodes are one, and on Redis. */
export function onBothStoresWith(suite: (start: (options?: ServerOptions) => Promise<[Node, Node]>) => void) {
  describe('on one node', () => suite((options) => startNode(options).then((node) => [node, node])));
  describeNeeding(['redis-server'], 'across two nodes', () =>
    suite(async (given) => {
      const redis = await TestRedis.start();
      onTestFinished(() => redis.close());
      const options = { ...given, redisUrl: redis.url };
      return [await startNode(options), await startNode(options)];
    }),
  );
}

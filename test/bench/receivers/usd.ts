import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { SceneshareClient } from '#client';
import { startServer } from '#server';
import { PYTHONPATH } from '../../receivers/python-paths.js';
import { PACKAGE_ROOT, pythonWith, USD } from '../../support/python-environment.js';
import { box } from '../../support/shapes.js';

const [ENTRIES, MOVES, ROUNDS] = [100_000, 1000, 21];

/** The median milliseconds to decode 1,000 moves and apply them to a composed USD stage of 100,000 entries. */
export async function measure(): Promise<number> {
  const python = pythonWith(USD);
  const folder = mkdtempSync(join(tmpdir(), 'sceneshare-'));
  const server = await startServer({ port: 0, logLevel: 'error', dataDir: join(folder, 'data') });
  const script = join(PACKAGE_ROOT, 'test/bench/receivers/usd_moves.py');
  const child = spawn(python, [script, server.url, 'bench', join(folder, 'cache')], {
    env: { ...process.env, PYTHONPATH },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const timeToReach = async ({ revision }: { revision: number }) => {
    child.stdin.write(`${revision}\n`);
    const [ms, entries] = String((await lines.next()).value)
      .split(' ')
      .map(Number);
    if (entries !== ENTRIES) throw new Error(`the stage has ${entries} entries, not ${ENTRIES}`);
    return ms;
  };
  try {
    const client = new SceneshareClient({ url: server.url });
    const snappers = Array.from({ length: ENTRIES }, (_, i) => ({
      id: `${i}`,
      pos: [i % 300, i / 300, 0],
      model: [{ mesh: 'box' }],
    }));
    await timeToReach(await client.put('bench', { meshes: { box: box() }, snappers }));
    const times = [];
    for (let round = 1; round <= ROUNDS; round++) {
      const rot = { yaw: round / 10, pitch: 0, roll: 0 };
      const move = Array.from({ length: MOVES }, (_, i) => ({
        id: `${i * (ENTRIES / MOVES) + round}`,
        pos: [i, round, 1],
        rot,
      }));
      times.push(await timeToReach(await client.patch('bench', { move })));
    }
    return times.sort((a, b) => a - b)[ROUNDS >> 1];
  } finally {
    child.kill();
    await server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

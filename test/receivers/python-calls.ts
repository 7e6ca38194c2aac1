import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { PYTHONPATH } from './python-paths.js';

/** Starts a script that uses python/calls.py, and gives the way to call its functions. It ends with the test. */
export function startScript([program, ...flags]: string[]) {
  const child = spawn(program, flags, { env: { ...process.env, PYTHONPATH } });
  let output = '';
  child.stderr.on('data', (data) => (output += data));
  const closed = new Promise((resolve) => child.on('close', resolve));
  onTestFinished(async () => {
    child.stdin.end();
    await closed;
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async (name: string, ...values: unknown[]) => {
    child.stdin.write(`${JSON.stringify([name, ...values])}\n`);
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (!line.value.startsWith('@answer ')) continue;
      const { result, error } = JSON.parse(line.value.slice('@answer '.length));
      if (error) throw new Error(error);
      return result;
    }
    throw new Error(`the script ended:\n${output}`);
  };
}

export const near = (values: number[], digits = 4) => values.map((value) => expect.closeTo(value, digits));

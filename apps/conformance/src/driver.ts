import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import { quote } from '#errors';

export interface DriverHello {
  name: string;
  supports: string[];
  omits: string[];
}

export interface Status {
  state: 'connecting' | 'live' | 'failed';
  error: string;
  errors: number;
  revision: number;
  pending: number;
  /** The message of the latest Reply that was a failure. */
  refusal?: string;
}

export interface DriverCommand {
  /** The program and its arguments. No shell reads them. */
  command: readonly string[];
  /** Added to the driver's environment. */
  env?: Record<string, string>;
  signal?: AbortSignal;
}

const MARK = '@sceneshare ';
const KEPT_OUTPUT = 2000;
const EXIT_WAIT_MS = 10_000;

/** The process around a receiver. docs/conformance.md gives the contract. */
export class Driver {
  /** Why it can answer no more. */
  ended: Error | undefined;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #closed: Promise<number | null>;
  #waiting: { resolve(line: string): void; reject(error: Error): void } | undefined;
  #output = '';

  constructor({ command: [program, ...rest], env, signal }: DriverCommand) {
    const child = (this.#child = spawn(program, rest, { env: { ...process.env, ...env }, signal }));
    child.stdin.on('error', () => undefined);
    child.stderr.on('data', (data) => this.#keep(String(data)));
    createInterface({ input: child.stdout }).on('line', (line) => {
      // An engine may leave a line of its own unfinished.
      const start = line.indexOf(MARK);
      if (start < 0) this.#keep(`${line}\n`);
      else this.#waiting?.resolve(line.slice(start + MARK.length));
    });
    child.on('error', (error) => this.#end(`could not start: ${error.message}`));
    this.#closed = new Promise((resolve) =>
      child.on('close', (code, killer) => {
        this.#end(`ended with ${killer ?? `status ${code}`}`);
        resolve(code);
      }),
    );
  }

  async ask<Answer>(fields: readonly (string | number)[], timeoutMs: number): Promise<Answer> {
    if (this.ended) throw this.ended;
    const timer = setTimeout(() => this.#kill(`did not answer "${fields[0]}" in ${timeoutMs / 1000} s`), timeoutMs);
    const line = await new Promise<string>((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#child.stdin.write(`${fields.join('\t')}\n`);
    }).finally(() => clearTimeout(timer));
    const answer = parseObject(line);
    if (!answer) throw new Error(`the answer to "${fields[0]}" is not a JSON object: ${quote(line)}`);
    if (answer.refused) throw new Error(`the driver refused "${fields[0]}": ${String(answer.refused)}`);
    return answer as Answer;
  }

  /** Ends its input, and answers with what was wrong with its exit, such as a sanitiser's report. */
  async stop(): Promise<Error | undefined> {
    const reported = this.ended;
    const timer = setTimeout(() => this.#kill('did not exit when its input ended'), EXIT_WAIT_MS);
    this.#child.stdin.end();
    const code = await this.#closed;
    clearTimeout(timer);
    return code === 0 || reported ? undefined : this.ended;
  }

  #keep(text: string): void {
    this.#output = (this.#output + text).slice(-KEPT_OUTPUT);
  }

  #kill(cause: string): void {
    this.#end(cause);
    this.#child.kill('SIGKILL');
    // A process that the driver started may still hold the pipes.
    this.#child.stdout.destroy();
    this.#child.stderr.destroy();
  }

  #end(cause: string): void {
    const output = this.#output.trim();
    this.ended ??= new Error(`the driver ${cause}${output && `. Its last output:\n${output}`}`);
    this.#waiting?.reject(this.ended);
  }
}

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

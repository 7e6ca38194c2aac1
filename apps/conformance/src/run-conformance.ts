import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { invalid, messageOf, quote } from '#errors';
import { translatorFor } from '#translators';
import { essentialOmissions } from './differences.js';
import { Driver, type DriverCommand, type DriverHello } from './driver.js';
import { Relay } from './relay.js';
import { SCENARIOS } from './scenarios/index.js';
import { sampleScenarios } from './scenarios/samples.js';
import { Service } from './service.js';
import { Trial, Unrunnable, type Scenario, type TrialParts } from './trial.js';

export interface ConformanceOptions extends DriverCommand {
  /** The target that the receiver asks for. */
  target: string;
  /** Model files, or folders of them. Each file becomes a scenario. */
  samples?: readonly string[];
  /** Runs only the scenarios whose names contain one of these. */
  only?: readonly string[];
  /** Skips the scenarios whose names contain one of these. */
  skip?: readonly string[];
  /** The longest wait for one thing. Default 30 s. */
  timeoutMs?: number;
  onOutcome?(outcome: Outcome): void;
}

export interface Outcome {
  scenario: string;
  result: 'passed' | 'failed' | 'skipped';
  /** Why it failed or was skipped. */
  reason?: string;
  ms: number;
}

export interface Report {
  receiver: DriverHello;
  outcomes: Outcome[];
}

/** An engine may take this long to start. */
const START_MS = 120_000;

/** Runs a receiver's driver through the scenarios. It throws only if they cannot begin. */
export async function runConformance(options: ConformanceOptions): Promise<Report> {
  const { target, skip = [], signal, timeoutMs = 30_000 } = options;
  translatorFor(target);
  const scenarios = await chooseScenarios(options);
  const outcomes: Outcome[] = [];
  const record = (outcome: Outcome): void => {
    signal?.throwIfAborted();
    outcomes.push(outcome);
    options.onOutcome?.(outcome);
  };
  const folder = await mkdtemp(join(tmpdir(), 'sceneshare-conformance-'));
  let driver = new Driver(options);
  let service: Service | undefined;
  try {
    const hello = await greet(driver);
    service = await Service.start(join(folder, 'data'));
    for (const [index, scenario] of scenarios.entries()) {
      if (skip.some((part) => scenario.name.includes(part))) {
        record({ scenario: scenario.name, result: 'skipped', reason: 'as asked', ms: 0 });
        continue;
      }
      if (driver.ended) await greet((driver = new Driver(options)));
      // Paths with spaces and letters beyond ASCII are ordinary on users' machines.
      const cache = join(folder, `cache å ${index}`);
      record(await attempt(scenario, { service, driver, hello, target, timeoutMs, cache, space: `trial-${index}` }));
    }
    return { receiver: hello, outcomes };
  } finally {
    const badExit = await driver.stop();
    await service?.close();
    await rm(folder, { recursive: true, force: true });
    if (badExit && service) record({ scenario: 'exit', result: 'failed', reason: badExit.message, ms: 0 });
  }
}

/** An outcome as lines for a terminal. */
export function describeOutcome({ scenario, result, reason, ms }: Outcome): string {
  const time = result === 'skipped' ? '' : ` (${Math.round(ms)} ms)`;
  return `${result.padEnd(8)}${scenario}${time}${reason ? `\n${reason.replace(/^/gm, ' '.repeat(10))}` : ''}`;
}

async function chooseScenarios({ samples = [], only = [], skip = [] }: ConformanceOptions): Promise<Scenario[]> {
  const all = [...SCENARIOS, ...(await sampleScenarios(samples))];
  const unknown = [...only, ...skip].find((part) => !all.some(({ name }) => name.includes(part)));
  if (unknown !== undefined) throw invalid(undefined, `no scenario has ${quote(unknown)} in its name`);
  return all.filter(({ name }) => only.length === 0 || only.some((part) => name.includes(part)));
}

async function greet(driver: Driver): Promise<DriverHello> {
  const answer = await driver.ask<Partial<DriverHello>>(['hello'], START_MS).catch((error: unknown) => {
    throw invalid(undefined, messageOf(error));
  });
  const { name = 'receiver', supports = [], omits = [] } = answer;
  for (const [field, list] of Object.entries({ supports, omits })) {
    const isText = Array.isArray(list) && list.every((item) => typeof item === 'string');
    if (!isText) throw invalid(field, 'the answer to "hello" must give a list of strings');
  }
  const [essential] = essentialOmissions(omits);
  if (essential) throw invalid('omits', `${quote(essential)} covers a field that cannot be omitted`);
  return { name, supports, omits };
}

async function attempt({ name, needs, run }: Scenario, parts: Omit<TrialParts, 'relay'>): Promise<Outcome> {
  const { supports, omits } = parts.hello;
  if (needs === 'cache' ? omits.includes(needs) : needs && !supports.includes(needs)) {
    return { scenario: name, result: 'skipped', reason: `the driver has no "${needs}"`, ms: 0 };
  }
  const start = performance.now();
  const relay = await Relay.start(parts.service.url);
  const trial = new Trial({ ...parts, relay });
  const errors: unknown[] = [];
  const fail = (error: unknown): number => errors.push(error);
  await run(trial).catch(fail);
  await trial.end().catch(fail);
  relay.close();
  const ms = performance.now() - start;
  if (errors.length === 0) return { scenario: name, result: 'passed', ms };
  return {
    scenario: name,
    result: errors[0] instanceof Unrunnable ? 'skipped' : 'failed',
    reason: messageOf(errors[0]),
    ms,
  };
}

import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { pino } from 'pino';
import { SceneshareError } from '#errors';
import { openSchedulers } from '#scheduler';
import { openStore } from '#store';
import { checkExposure } from './access/exposure.js';
import { AppModule } from './app.module.js';
import { Backends } from './backends.module.js';
import { createHttpAdapter, serveViewer } from './http/http-adapter.js';
import { serveApiDocs } from './http/openapi.js';
import { LiveAdapter } from './live/live.adapter.js';
import { toSettings, type ServerOptions, type Settings } from './settings.js';
import { SpaceHosts } from './spaces/space-hosts.service.js';

export interface RunningServer {
  /** Where the viewer and the API are, such as `http://127.0.0.1:7420`. */
  url: string;
  /** Finishes the writes that are under way, sends the sockets elsewhere, and stops. */
  close(): Promise<void>;
}

const TASK_GRACE_MS = 5000;

export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  const settings = toSettings(options);
  checkExposure(settings);
  // What has been opened is closed in reverse, whether the start fails or the server stops.
  const closers: (() => Promise<void>)[] = [];
  const close = async (): Promise<void> => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };
  try {
    return { url: await open(settings, closers), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function open(settings: Settings, closers: (() => Promise<void>)[]): Promise<string> {
  const log = pino({ level: settings.logLevel }, process.stderr);
  const store = await openStore(settings);
  closers.push(() => store.close());
  for (const warning of await store.warnings()) log.warn(warning);

  const schedulers = await openSchedulers({
    redisUrl: settings.redisUrl,
    log: (level, message, task) => log[level]({ task: task?.id, space: task?.space }, message),
  });
  let hosts: SpaceHosts | undefined = undefined;
  closers.push(() => schedulers.close(TASK_GRACE_MS).then(() => hosts?.close()));

  const backends = new Backends(settings, log, store, schedulers);
  const app = await NestFactory.create<NestFastifyApplication>(AppModule.on(backends), createHttpAdapter(backends), {
    logger: false,
    bodyParser: false,
    abortOnError: false,
  });
  closers.push(() => app.close());
  hosts = app.get(SpaceHosts);
  app.useWebSocketAdapter(new LiveAdapter(app));
  serveApiDocs(app, settings);
  serveViewer(app);
  await app.init();
  await schedulers.start();
  return listen(app, settings);
}

async function listen(app: NestFastifyApplication, { host, port }: Settings): Promise<string> {
  try {
    await app.listen(port, host);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new SceneshareError(
      'conflict',
      `port ${port} is in use; stop what listens there, or choose another with --port`,
    );
  }
  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  const bound = app.getHttpServer().address() as AddressInfo;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${bound.port}`;
}

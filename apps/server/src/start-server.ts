import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { invalid, SceneshareError } from '#errors';
import { planExtensions } from '#extensions';
import { openSchedulers } from '#scheduler';
import { openStore } from '#store';
import { checkExposure } from './access/exposure.js';
import { AnalyticsService } from './analytics/analytics.service.js';
import { AppModule } from './app.module.js';
import { Backends } from './backends.module.js';
import { FileTypes } from './custom-data/file-types.service.js';
import { EventsService } from './events/events.service.js';
import { ExtensionsService } from './extensions/extensions.service.js';
import { createHttpAdapter, serveViewer } from './http/http-adapter.js';
import { serveApiDocs } from './http/openapi.js';
import { Traffic } from './http/traffic.js';
import { IntakeService } from './intake/intake.service.js';
import { LiveAdapter } from './live/live.adapter.js';
import { createLog } from './monitoring/log.js';
import { timeTasks } from './monitoring/metrics.js';
import { toSettings, type ServerOptions, type Settings } from './settings.js';
import { SpaceHosts } from './spaces/space-hosts.service.js';
import { VERSION } from './version.js';

export interface RunningServer {
  /** Where the viewer and the API are, such as `http://127.0.0.1:7420`. */
  url: string;
  /** See docs/events.md. */
  registerEventViewer: EventsService['registerEventViewer'];
  /** See docs/collaboration.md. */
  registerFileType: FileTypes['register'];
  /** Finishes the writes that are under way, sends the sockets elsewhere, and stops. */
  close(): Promise<void>;
}

const TASK_GRACE_MS = 5000;

export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  const settings = toSettings(options);
  checkExposure(settings);
  // What has been opened is closed in reverse, whether the start fails or the server stops.
  const closers: (() => Promise<void>)[] = [];
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closing ??= closers.reduceRight((earlier, closer) => earlier.finally(closer), Promise.resolve()));
  try {
    return { ...(await open(settings, closers)), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function open(settings: Settings, closers: (() => Promise<void>)[]): Promise<Omit<RunningServer, 'close'>> {
  const log = createLog(settings);
  const extensions = await planExtensions(settings.extensions, { ...settings, serviceVersion: VERSION });
  const store = await openStore(settings);
  closers.push(() => store.close());
  for (const warning of await store.warnings()) log.warn(warning);

  const schedulers = await openSchedulers({
    redisUrl: settings.redisUrl,
    log: (level, message, task) => log[level]({ task: task?.id, space: task?.space }, message),
  });
  // The last writes raise events too.
  let storeEvents = (): Promise<unknown> => Promise.resolve();
  closers.push(async () => void (await storeEvents()));
  // Tasks need these until they have ended.
  const usedByTasks: { close(): Promise<void> }[] = [];
  closers.push(async () => void (await Promise.all(usedByTasks.map((part) => part.close()))));
  let stopExtensions = (): Promise<void> => Promise.resolve();
  closers.push(() => stopExtensions());
  closers.push(() => schedulers.close(TASK_GRACE_MS));

  const backends = new Backends(settings, log, store, schedulers);
  timeTasks(schedulers, backends.metrics);
  const app = await NestFactory.create<NestFastifyApplication>(AppModule.on(backends), createHttpAdapter(backends), {
    logger: false,
    bodyParser: false,
    abortOnError: false,
  });
  closers.push(() => app.close());
  const events = app.get(EventsService);
  const [analytics, loaded] = [app.get(AnalyticsService), app.get(ExtensionsService)];
  storeEvents = () => Promise.all([events.close(), analytics.close()]);
  usedByTasks.push(app.get(SpaceHosts), app.get(IntakeService));
  app.useWebSocketAdapter(new LiveAdapter(app));
  serveApiDocs(app, settings);
  serveViewer(app);
  stopExtensions = () => loaded.close();
  await loaded.load(extensions);
  await app.init();
  const url = await listen(app, settings);
  await schedulers.start();
  log.info({ url, store: store.shared ? 'redis' : 'embedded', version: VERSION }, 'listening');
  closers.push(async () => {
    log.info('draining');
    app.get(Traffic).startDraining();
  });
  return {
    url,
    registerEventViewer: events.registerEventViewer.bind(events),
    registerFileType: (type) => app.get(FileTypes).register(type),
  };
}

async function listen(app: NestFastifyApplication, { host, port }: Settings): Promise<string> {
  try {
    await app.listen(port, host);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EACCES') throw invalid('port', `this user may not listen on port ${port}`);
    if (code === 'EADDRNOTAVAIL') throw invalid('host', `${host} is not an address of this machine`);
    if (code !== 'EADDRINUSE') throw error;
    throw new SceneshareError(
      'conflict',
      `port ${port} is in use; stop what listens there, or choose another with --port`,
    );
  }
  const reachable = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  const bound = app.getHttpServer().address() as AddressInfo;
  return `http://${reachable.includes(':') ? `[${reachable}]` : reachable}:${bound.port}`;
}

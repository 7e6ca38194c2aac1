import { Module, type DynamicModule } from '@nestjs/common';
import type { Logger } from 'pino';
import type { TaskSchedulers } from '#scheduler';
import type { Store } from '#store';
import { Additions } from './extensions/additions.js';
import { UploadBudget } from './http/upload-budget.js';
import { Metrics } from './monitoring/metrics.js';
import { Settings } from './settings.js';

/** What a node stands on. It is opened before the application starts and closed after it has stopped. */
export class Backends {
  readonly metrics = new Metrics();
  readonly additions = new Additions();
  readonly uploads: UploadBudget;

  constructor(
    readonly settings: Settings,
    readonly log: Logger,
    readonly store: Store,
    readonly schedulers: TaskSchedulers,
  ) {
    this.uploads = new UploadBudget(settings.limits);
  }
}

@Module({})
export class BackendsModule {
  static of(backends: Backends): DynamicModule {
    const providers = [
      { provide: Backends, useValue: backends },
      { provide: Additions, useValue: backends.additions },
      { provide: Settings, useValue: backends.settings },
    ];
    return { module: BackendsModule, global: true, providers, exports: providers };
  }
}

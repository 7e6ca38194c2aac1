import { pathToFileURL } from 'node:url';
import { Injectable } from '@nestjs/common';
import type { ExtensionSummary } from '#client';
import { invalid, messageOf } from '#errors';
import type { Extension, PlannedExtension } from '#extensions';
import { Backends } from '../backends.module.js';
import { ExtensionApis } from './extension-apis.service.js';
import { Faults } from './faults.js';
import { importExtension } from './import-extension.js';
import { catchStrayErrors } from './stray-errors.js';

/** The extensions of this node. They are the operator's own code, and run with all the rights of the service. */
@Injectable()
export class ExtensionsService {
  /** In the order in which they were loaded. */
  readonly loaded: ExtensionSummary[] = [];
  readonly #closers: (() => unknown)[] = [];

  constructor(
    private readonly backends: Backends,
    private readonly apis: ExtensionApis,
  ) {}

  /** One that cannot start stops the node, which would otherwise differ from the others without anyone noticing. */
  async load(extensions: readonly PlannedExtension[]): Promise<void> {
    const { log } = this.backends;
    for (const extension of extensions) {
      const { id, version, folder, module } = extension;
      const faults = new Faults(id, log);
      const { api, summary } = this.apis.create(extension, faults);
      this.#closers.push(catchStrayErrors(folder, faults));
      try {
        const stop = await (await importExtension<Extension>(pathToFileURL(module).href))(api);
        if (typeof stop === 'function') this.#closers.push(() => faults.guard('clean-up', stop));
      } catch (error) {
        faults.report('start', error);
        throw invalid(undefined, `extension ${id} (${module}) could not start: ${messageOf(error)}`);
      }
      this.loaded.push(summary);
      log.info({ extension: id, version }, 'loaded an extension');
    }
  }

  async close(): Promise<void> {
    for (const close of this.#closers.splice(0).reverse()) await Promise.allSettled([close()]);
  }
}

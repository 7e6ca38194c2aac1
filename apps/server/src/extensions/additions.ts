import type { LiveCustomStatistics } from '#scene';
import type { Scheme, SchemeHooks, Space } from '#space';
import type { ImporterModule } from './run-importer.js';
import { Targets } from './targets.js';

/** What extensions have added to the core. None of these functions throws. */
export class Additions {
  readonly targets = new Targets();
  /** By the ending of a file name, in lower case. */
  readonly importers = new Map<string, ImporterModule>();
  readonly presets = new Map<string, Scheme>();
  readonly schemeHooks: SchemeHooks[] = [];
  readonly statistics: ((space: Space) => LiveCustomStatistics | undefined)[] = [];

  /** The longest ending wins, so `.plan.json` can be told from `.json`. */
  importerFor(fileName = ''): ImporterModule | undefined {
    const endings = [...this.importers.keys()].filter((ending) => fileName.toLowerCase().endsWith(ending));
    return this.importers.get(endings.sort((a, b) => b.length - a.length)[0]);
  }

  /** All the hooks as one. Any of them can hold a value back. */
  joinedSchemeHooks(): SchemeHooks {
    const all = this.schemeHooks;
    const joined: SchemeHooks = {};
    if (all.some(({ beforePush }) => beforePush))
      joined.beforePush = (push) => all.every(({ beforePush }) => beforePush?.(push) !== false);
    if (all.some(({ afterPush }) => afterPush))
      joined.afterPush = (push) => all.forEach(({ afterPush }) => afterPush?.(push));
    return joined;
  }
}

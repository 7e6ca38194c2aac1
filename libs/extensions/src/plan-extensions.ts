import { invalid } from '#errors';
import { findExtensions, type FoundExtension } from './find-extensions.js';
import { describeDemand, satisfies } from './version.js';

/** The id by which a manifest depends on the service itself. It also owns the service's own analytics. */
export const SERVICE_ID = 'sceneshare';

export interface PlanOptions {
  /** Loads these and what they need. Default: all that are found. */
  enable?: readonly string[];
  /** What the operator allows, of the things that manifests list as security requirements. */
  permissions?: readonly string[];
  serviceVersion: string;
}

export type PlannedExtension = FoundExtension & { module: string };

/** The extensions to load, each after all that it stands on. A refusal lists every problem. No code is run. */
export async function planExtensions(roots: readonly string[], options: PlanOptions): Promise<PlannedExtension[]> {
  const { found, problems } = await findExtensions(roots);
  // An extension whose manifest cannot be read would show up again as a gap in others.
  const order = problems.length === 0 ? new Analysis(found, options, problems).order() : [];
  if (problems.length === 0) return order as PlannedExtension[];
  throw invalid(undefined, ['the extensions cannot be loaded:', ...new Set(problems)].join('\n  '));
}

/** CET's own packages, which a manifest that is shared with CET lists. */
function isOfHost(id: string): boolean {
  return id === SERVICE_ID || /^(cm|cet)(\.|$)/.test(id);
}

class Analysis {
  /** By id, and by the name of each package. */
  readonly #byName = new Map<string, FoundExtension>();
  /** Those that are placed, in order, each with its permissions and the extension that asks for each. */
  readonly #placed = new Map<FoundExtension, Map<string, string>>();
  readonly #wanted = new Set<FoundExtension>();

  constructor(
    private readonly found: readonly FoundExtension[],
    private readonly options: PlanOptions,
    private readonly problems: string[],
  ) {
    for (const extension of found) {
      const { id, folder } = extension;
      const other = this.#byName.get(id);
      if (id === SERVICE_ID) problems.push(`${folder}: the id ${id} is the service's own`);
      if (other) problems.push(`${id} is in both ${other.folder} and ${folder}`);
      else this.#byName.set(id, extension);
    }
    for (const extension of found) {
      for (const name of extension.packages) {
        const other = this.#byName.get(name) ?? extension;
        if (other.id !== extension.id) problems.push(`the package ${name} is in both ${other.id} and ${extension.id}`);
        this.#byName.set(name, other);
      }
    }
  }

  order(): FoundExtension[] {
    const { enable = [] } = this.options;
    for (const id of enable.length > 0 ? enable : this.found.map(({ id }) => id).sort()) {
      const extension = this.#byName.get(id);
      if (extension) this.#wanted.add(extension);
      else this.problems.push(`${id} is to be enabled, and is not installed`);
    }
    // Bundles add to the set on the way.
    for (const extension of this.#wanted) this.#place(extension, []);
    return [...this.#placed.keys()];
  }

  #place(extension: FoundExtension, waiting: readonly FoundExtension[]): void {
    if (this.#placed.has(extension)) return;
    if (waiting.includes(extension)) {
      const cycle = [...waiting.slice(waiting.indexOf(extension)), extension].map(({ id }) => id);
      return void this.problems.push(`these need each other in a cycle: ${cycle.join(' -> ')}`);
    }
    const { id, parent, dependencies, securityDelegates, bundle } = extension;
    const resolve = (relation: string, names: readonly string[]): FoundExtension[] =>
      names.flatMap((name) => {
        const other = this.#byName.get(name);
        if (!other && !isOfHost(name)) this.problems.push(`${id} ${relation} ${name}, which is not installed`);
        // Naming one's own package is harmless.
        return other && (other !== extension || name === id) ? [other] : [];
      });
    const delegates = resolve('takes its permissions from', securityDelegates);
    const needed = dependencies.map((dependency) => dependency.id);
    for (const other of [...resolve('has the parent', parent ? [parent] : []), ...resolve('depends on', needed)])
      this.#place(other, [...waiting, extension]);
    for (const other of delegates) if (other !== extension) this.#place(other, [...waiting, extension]);
    // A bundle implies no order, since a parent often bundles its children.
    for (const other of resolve('bundles', bundle)) this.#wanted.add(other);

    if (!extension.module) this.problems.push(`${id} has no extension.js or extension.mjs in ${extension.folder}`);
    this.#checkVersions(extension);
    this.#placed.set(extension, this.#checkPermissions(extension, delegates));
  }

  #checkVersions({ id, dependencies }: FoundExtension): void {
    for (const { id: name, demand } of dependencies) {
      const present = name === SERVICE_ID ? this.options.serviceVersion : this.#byName.get(name)?.version;
      if (!demand || present === undefined || satisfies(present, demand)) continue;
      this.problems.push(`${id} needs a version of ${name} that is ${describeDemand(demand)}, and it is ${present}`);
    }
  }

  #checkPermissions({ id, securityRequirements }: FoundExtension, delegates: FoundExtension[]): Map<string, string> {
    const askers = new Map([
      ...delegates.flatMap((delegate) => [...(this.#placed.get(delegate) ?? [])]),
      ...securityRequirements.map((permission) => [permission, id] as const),
    ]);
    for (const [permission, asker] of askers) {
      if (this.options.permissions?.includes(permission)) continue;
      const through = asker === id ? '' : ` through its delegate ${asker}`;
      this.problems.push(`${id} needs the permission ${permission}${through}; grant it with --permit ${permission}`);
    }
    return askers;
  }
}

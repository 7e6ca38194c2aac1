import { invalid, quote } from '#errors';
import { kindOf, type PropValue, type PropValues } from './prop-types.js';
import { SchemePlanner } from './scheme-planner.js';
import type { Snapper } from './snapper.js';
import type { Space } from './space.js';

/** A named choice of prop values, such as a finish for a whole floor. */
export interface Scheme {
  values: PropValues;
  label?: string;
  /** For sorting presets in a picker. */
  group?: string;
  /** The version of the props' keys that it was written for. */
  version?: number;
  /** Pushes a value to these props, in place of the one with its own key. */
  pushAs?: Readonly<Record<string, readonly string[]>>;
  /** Also pushes into the maps within a snapper's props, and to the snappers below a selected one. */
  subObjects?: boolean;
}

/** From `version` on, the prop `from` is called `to`. */
export interface KeyRename {
  version: number;
  from: string;
  to: string;
}

/** One value on its way to one snapper. */
export interface SchemePush {
  snapper: Snapper;
  key: string;
  value: PropValue;
}

export interface SchemeHooks {
  /** Called before anything has changed. Answering false leaves this prop of this snapper as it is. */
  beforePush?(push: SchemePush): boolean | undefined;
  /** Called after everything has changed. */
  afterPush?(push: SchemePush): void;
}

export interface SchemeOptions extends SchemeHooks {
  /** Default: every snapper of the space. */
  selection?: readonly Snapper[];
  renames?: readonly KeyRename[];
}

export interface SchemePlan {
  /** Snappers that get the same values share the object. */
  changes: Map<Snapper, PropValues>;
  /** Snappers that have a prop, but do not offer the value or are read-only. */
  skipped: number;
  warnings: string[];
}

/** Pushes a scheme to the snappers that have its props, as a user's change: to all of them, or to none. */
export function applyScheme(
  space: Space,
  scheme: Scheme,
  options: SchemeOptions = {},
): Omit<SchemePlan, 'changes'> & { updated: number } {
  const planner = new SchemePlanner(space, options);
  const upgraded = withRenames(scheme, options.renames ?? []);
  for (const snapper of receiversOf(space, scheme, options.selection)) planner.add(snapper, upgraded);
  const { changes, ...rest } = planner.finish();
  for (const [snapper, values] of changes) snapper.setProps(values, 'user');
  reportPushes(changes, options);
  return { updated: changes.size, ...rest };
}

export function reportPushes(changes: SchemePlan['changes'], { afterPush }: SchemeHooks): void {
  if (!afterPush) return;
  for (const [snapper, values] of changes)
    for (const [key, value] of Object.entries(values)) afterPush({ snapper, key, value });
}

/** The scheme with one of its values copied to other keys: those given, or all that hold the same kind of value. */
export function propagate(scheme: Scheme, from: string, to?: readonly string[]): Scheme {
  if (!Object.hasOwn(scheme.values, from)) throw invalid('from', `the scheme has no value ${quote(from)}`);
  const value = scheme.values[from];
  const keys = to ?? Object.keys(scheme.values).filter((key) => kindOf(scheme.values[key]) === kindOf(value));
  return { ...scheme, values: { ...scheme.values, ...Object.fromEntries(keys.map((key) => [key, value])) } };
}

/** The scheme with the keys that the props have today. */
export function withRenames(scheme: Scheme, renames: readonly KeyRename[]): Scheme {
  const later = renames.filter(({ version }) => version > (scheme.version ?? 0)).sort((a, b) => a.version - b.version);
  const renamed = (key: string): string =>
    [...new Set(later.map(({ version }) => version))].reduce(
      (name, step) => later.find(({ version, from }) => version === step && from === name)?.to ?? name,
      key,
    );
  const values = Object.entries(scheme.values).flatMap(([key, value]) => {
    const keys = scheme.pushAs && Object.hasOwn(scheme.pushAs, key) ? scheme.pushAs[key] : [key];
    return keys.map((target) => [renamed(target), value] as const);
  });
  return { values: Object.fromEntries(values), subObjects: scheme.subObjects };
}

/** The selection and, with `subObjects`, what lies below it in the hierarchy. */
export function receiversOf(
  space: Space,
  { subObjects }: Scheme,
  selection: readonly Snapper[] | undefined,
): Iterable<Snapper> {
  if (!selection || !subObjects) return selection ? new Set(selection) : space.snappers();
  const groups = new Set(selection.map(({ source, path, name }) => JSON.stringify([source, ...path, name])));
  const below = ({ source, path }: Snapper): boolean =>
    path.some((_, i) => groups.has(JSON.stringify([source, ...path.slice(0, i + 1)])));
  return new Set([...selection, ...[...space.snappers()].filter(below)]);
}

import { fieldPath, invalid, quote, within } from '#errors';
import {
  isList,
  isMap,
  kindOf,
  outsideDomain,
  sameProp,
  toPropValue,
  type PropValue,
  type PropValues,
} from './prop-types.js';
import type { PropSet } from './props.js';
import type { Scheme, SchemeHooks, SchemePlan } from './schemes.js';
import type { Snapper } from './snapper.js';
import type { Space } from './space.js';

interface Outcome {
  values: PropValues | undefined;
  /** Those of them that a read-only snapper takes: the same object, if it takes them all. */
  exempt?: PropValues;
  /** Why a value is not offered. */
  refusal: string | undefined;
  /** Whether the snapper has, or gets, any of the values. */
  takes: boolean;
}

/** Works out what a scheme would change. Snappers that are alike are worked out once. */
export class SchemePlanner {
  readonly #space: Space;
  readonly #hooks: SchemeHooks;
  readonly #outcomes = new Map<object, Map<PropSet, Outcome>>();
  readonly #changes = new Map<Snapper, PropValues>();
  #skipped = 0;
  #unoffered = 0;
  #readOnly = 0;
  #refusal: string | undefined;
  #taken = false;

  constructor(space: Space, hooks: SchemeHooks = {}) {
    this.#space = space;
    this.#hooks = hooks;
  }

  /** `scheme` has been through `withRenames`, and is the same for all snappers of a source. */
  add(snapper: Snapper, scheme: Scheme, readOnly = snapper.readOnly): void {
    const { props, model } = snapper.content;
    const byProps = this.#outcomes.get(model) ?? new Map<PropSet, Outcome>();
    const outcome =
      byProps.get(props) ?? within(fieldPath('snappers', snapper.id), () => this.#outcome(snapper, scheme));
    this.#outcomes.set(model, byProps.set(props, outcome));
    this.#taken ||= outcome.takes;
    if (outcome.refusal) {
      this.#unoffered++;
      this.#refusal ??= `snapper ${quote(snapper.id)}: ${outcome.refusal}`;
    }
    const heldBack = readOnly && outcome.values !== outcome.exempt;
    if (heldBack) this.#readOnly++;
    if (heldBack || outcome.refusal) this.#skipped++;
    const wanted = readOnly ? outcome.exempt : outcome.values;
    const values = wanted && this.#allowed(snapper, wanted);
    if (values) this.#changes.set(snapper, values);
  }

  /** A scheme that some snappers cannot take still reaches the others. One that none can take is refused. */
  finish(): SchemePlan {
    if (this.#refusal && !this.#taken) throw invalid('values', `no snapper can take the scheme; ${this.#refusal}`);
    const warnings = this.#refusal
      ? [`${this.#unoffered} snappers do not offer a value, and keep theirs; ${this.#refusal}`]
      : [];
    if (this.#readOnly > 0) warnings.push(`${this.#readOnly} snappers are read-only, and keep their values`);
    if (!this.#taken) warnings.push("no snapper has any of the scheme's props");
    return { changes: this.#changes, skipped: this.#skipped, warnings };
  }

  #outcome(snapper: Snapper, { values, subObjects }: Scheme): Outcome {
    const { props } = snapper.content;
    const changed: [string, PropValue][] = [];
    const outcome: Outcome = { values: undefined, refusal: undefined, takes: false };
    for (const [key, before] of Object.entries(props.values)) {
      const given = Object.hasOwn(values, key) ? values[key] : subObjects ? pushedInto(before, values) : undefined;
      if (given === undefined) continue;
      const value = props.typed(key, given);
      const refusal =
        outsideDomain(value, props.def(key) ?? {}) ?? this.#lackingMaterial(snapper, props.with({ [key]: value }));
      outcome.refusal ??= refusal && `${fieldPath('props', key)}: ${refusal}`;
      outcome.takes ||= !refusal;
      if (!refusal && !sameProp(value, before)) changed.push([key, value]);
    }
    if (changed.length > 0) outcome.values = Object.fromEntries(changed);
    const exempt = changed.filter(([key]) => props.def(key)?.exempt);
    if (exempt.length > 0)
      outcome.exempt = exempt.length < changed.length ? Object.fromEntries(exempt) : outcome.values;
    return outcome;
  }

  #lackingMaterial({ model, source }: Snapper, props: PropSet): string | undefined {
    const ofParts = model.flatMap(({ materialProp }) =>
      materialProp === undefined ? [] : [String(props.get(materialProp))],
    );
    const lacking = [...ofParts, ...props.materials().map(([, key]) => key)].find(
      (key) => !this.#space.material(key, source),
    );
    return lacking === undefined ? undefined : `there is no material ${quote(lacking)}`;
  }

  #allowed(snapper: Snapper, values: PropValues): PropValues | undefined {
    const { beforePush } = this.#hooks;
    if (!beforePush) return values;
    const allowed = Object.entries(values).filter(([key, value]) => beforePush({ snapper, key, value }) !== false);
    if (allowed.length === Object.keys(values).length) return values;
    return allowed.length > 0 ? Object.fromEntries(allowed) : undefined;
  }
}

/** A list or map with the scheme's values in the maps within it; or undefined if none of them has such a key. */
function pushedInto(value: PropValue, values: PropValues): PropValue | undefined {
  if (typeof value !== 'object') return undefined;
  const items = Object.entries(value).map(([key, item]) => {
    const direct = isMap(value) && Object.hasOwn(values, key);
    const pushed = direct
      ? within(fieldPath('values', key), () => toPropValue(values[key], kindOf(item)))
      : pushedInto(item, values);
    return { key, pushed, item: pushed ?? item };
  });
  if (items.every(({ pushed }) => pushed === undefined)) return undefined;
  return isList(value) ? items.map(({ item }) => item) : Object.fromEntries(items.map(({ key, item }) => [key, item]));
}

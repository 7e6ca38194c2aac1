import { SceneshareError } from '#errors';
import { LiveScene, LiveSceneEdits, LiveStatistics, type LiveSceneTranslator } from '#scene';
import { SchemePlanner, withRenames } from '#space';
import type { MaterialValues, PropValues, Scheme, Snapper, Space } from '#space';
import { once } from './once.js';

/** Schemes that a file offers as variants. Those of several sources that have one key become one variant. */
export interface VariantSchemes {
  /** The space that the connection follows. */
  space: Space;
  schemesOf(source: string): Readonly<Record<string, Scheme>> | undefined;
}

/** What each scheme would do to materials, which is all that a variant in a file can change. */
export class Variants {
  readonly names: string[];
  readonly #space: Space;
  readonly #changes = new Map<string, Map<Snapper, PropValues>>();
  /** Holds the materials that the variants bring in. */
  readonly #extra = new LiveScene();

  constructor(
    { space, schemesOf }: VariantSchemes,
    private readonly scene: LiveScene,
  ) {
    this.#space = space;
    const bySource = new Map<string, Snapper[]>();
    for (const snapper of space.snappers()) {
      if (!snapper.model.some(({ materialProp }) => materialProp !== undefined)) continue;
      once(bySource, snapper.source, () => []).push(snapper);
    }
    for (const [source, snappers] of bySource) {
      for (const [name, scheme] of Object.entries(schemesOf(source) ?? {})) this.#plan(name, scheme, snappers);
    }
    this.names = [...this.#changes.keys()].sort();
    // No variant's material may take the id of one that the scene has.
    if (this.names.length > 0) for (const [id, { m }] of scene.materials) if (id === m.id) this.#extra.put(m);
  }

  /** The id of a part's material under each variant, or undefined if none changes it. */
  materialsOf(source: string, objectId: string, at: number, usual: string): string[] | undefined {
    const snapper = this.#space.get(objectId, source);
    const prop = snapper?.model[at]?.materialProp;
    if (!snapper || prop === undefined) return undefined;
    const ids = this.names.map((name) => {
      const values = this.#changes.get(name)?.get(snapper);
      const key = values && snapper.content.props.with(values).get(prop);
      const material = typeof key === 'string' ? this.#space.material(key, source) : undefined;
      return material ? (this.scene.materialToId.get(material) ?? this.#extra.put(material)) : usual;
    });
    return ids.some((id) => id !== usual) ? ids : undefined;
  }

  /** The materials that `materialsOf` has named. Call it once. */
  translated(translator: LiveSceneTranslator): [id: string, values: MaterialValues][] {
    const everything = new LiveSceneEdits();
    everything.invalidate();
    translator.translate(this.#extra, everything, new LiveStatistics());
    return Array.from(this.#extra.materials, ([id, { values }]) => [id, values]);
  }

  /** A scheme that could not be applied is no variant. */
  #plan(name: string, scheme: Scheme, snappers: readonly Snapper[]): void {
    const planner = new SchemePlanner(this.#space);
    const pushed = withRenames(scheme, []);
    try {
      for (const snapper of snappers) planner.add(snapper, pushed);
      const { changes } = planner.finish();
      const all = once(this.#changes, name, () => new Map<Snapper, PropValues>());
      for (const [snapper, values] of changes) all.set(snapper, values);
    } catch (error) {
      if (!(error instanceof SceneshareError)) throw error;
    }
  }
}

import { IDENTITY, ORIGIN } from '#geometry';
import { each, type Work } from '#slices';
import type { SnapperData } from '#snapshot';
import { modelKey } from './source-models.js';
import type { Source } from './source.js';

interface Likeness {
  name: string;
  path: readonly string[];
  model: string;
  pos: unknown;
  rot: unknown;
}

/** From the closest likeness to the loosest. */
const LIKENESSES: ((snapper: Likeness) => unknown[])[] = [
  ({ name, path, model, pos, rot }) => [name, path, model, pos, rot],
  ({ name, path, model, pos }) => [name, path, model, pos],
  ({ name, path, pos, rot }) => [name, path, pos, rot],
  ({ name, path, model }) => [name, path, model],
  ({ name, path }) => [name, path],
];

/**
 * Gives snappers that a file does not tell apart the ids of those in the source that they are most like. Five chairs
 * called "Chair" then keep their ids when one is moved or removed, in whatever order the exporter wrote them.
 */
export function matchIds(
  put: readonly SnapperData[],
  interchangeable: readonly string[],
  source: Source,
): Work<SnapperData[]> {
  return match(
    put,
    interchangeable,
    () => source.snappers(),
    ({ name, path, model, committedPose }) => ({
      name,
      path,
      model: source.models.of(model).key,
      ...committedPose,
    }),
  );
}

/** The same, for a source that has been read back. */
export function matchIdsTo(
  put: readonly SnapperData[],
  interchangeable: readonly string[],
  earlier: readonly SnapperData[],
): Work<SnapperData[]> {
  return match(put, interchangeable, () => earlier, likenessOf);
}

function likenessOf({ id, name = id, path = [], model, pos = ORIGIN, rot = IDENTITY }: SnapperData): Likeness {
  return { name, path, model: modelKey(model), pos, rot };
}

function* match<Held extends { id: string }>(
  put: readonly SnapperData[],
  interchangeable: readonly string[],
  held: () => Iterable<Held>,
  likenessOfHeld: (snapper: Held) => Likeness,
): Work<SnapperData[]> {
  const loose = new Set(interchangeable);
  const matched = [...put];
  const taken = new Set<string>();
  let open: number[] = [];
  yield* each(put, ({ id }, index) => (loose.has(id) ? open.push(index) : taken.add(id)));

  for (const traits of LIKENESSES) {
    if (open.length === 0) break;
    const candidates = new Map<string, string[]>();
    yield* each(held(), (snapper) => {
      const { id } = snapper;
      if (taken.has(id)) return;
      const key = JSON.stringify(traits(likenessOfHeld(snapper)));
      if (!candidates.get(key)?.push(id)) candidates.set(key, [id]);
    });
    const unmatched: number[] = [];
    yield* each(open.toReversed(), (index) => {
      const { id, name = id } = put[index];
      const found = candidates.get(JSON.stringify(traits(likenessOf(put[index]))))?.pop();
      if (found === undefined) return void unmatched.push(index);
      matched[index] = { ...put[index], id: found, name };
      taken.add(found);
    });
    open = unmatched.reverse();
  }

  // What is new keeps its own id if that is free, and otherwise takes one that another has given up.
  const clashing = open.filter((index) => taken.has(put[index].id));
  for (const index of open) taken.add(put[index].id);
  const spare = interchangeable.filter((id) => !taken.has(id));
  for (const index of clashing) {
    const { id, name = id } = put[index];
    matched[index] = { ...put[index], id: spare.pop() ?? id, name };
  }
  return matched;
}

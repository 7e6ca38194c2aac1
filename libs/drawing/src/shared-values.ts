import type { SnapperData } from '#snapshot';
import { PropSet, type SnapperContentInit } from '#space';

/** Lets the snappers of one write share the paths, layers and props that they have in common. */
export class SharedValues {
  readonly #lists = new Map<string, readonly string[]>();
  readonly #props = new Map<string, PropSet>();

  of({
    path,
    layers,
    props,
    propDefs,
  }: SnapperData): Pick<SnapperContentInit, 'path' | 'layers' | 'propDefs'> & { props: PropSet } {
    return {
      path: path && share(this.#lists, path, () => Object.freeze([...path])),
      layers: layers && share(this.#lists, layers, () => Object.freeze([...layers])),
      props:
        props || propDefs ? share(this.#props, [props, propDefs], () => PropSet.of(props, propDefs)) : PropSet.EMPTY,
      propDefs: undefined,
    };
  }
}

function share<T>(known: Map<string, T>, description: unknown, make: () => T): T {
  const key = JSON.stringify(description);
  let value = known.get(key);
  if (!value) known.set(key, (value = make()));
  return value;
}

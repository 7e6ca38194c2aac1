import { tidyProps, type SourceHeader } from '#snapshot';
import { PropSet, sortedRecord } from '#space';

/** The later header over the earlier, key by key, checked, and in the one spelling that equal headers share. */
export function mergeHeaders(earlier: SourceHeader, later: SourceHeader): SourceHeader {
  const props = PropSet.of({ ...earlier.props, ...later.props }, { ...earlier.propDefs, ...later.propDefs });
  const presets = Object.entries({ ...earlier.presets, ...later.presets });
  const renames = [...(earlier.renames ?? []), ...(later.renames ?? [])];
  const distinct = new Map(renames.map((rename) => [JSON.stringify([rename.version, rename.from]), rename]));
  return {
    ...tidyProps(props),
    ...(presets.length > 0 && { presets: sortedRecord(presets) }),
    ...(distinct.size > 0 && { renames: Object.values(sortedRecord([...distinct])) }),
  };
}

/** The headers of several sources as one. Where two have a key, the later one's value and definition stand. */
export function combineHeaders(headers: readonly SourceHeader[]): SourceHeader {
  return headers.reduce((sum, header) => {
    const own = { ...header.props, ...header.propDefs };
    const others = <T>(table: Readonly<Record<string, T>> = {}): Record<string, T> =>
      Object.fromEntries(Object.entries(table).filter(([key]) => !Object.hasOwn(own, key)));
    return mergeHeaders({ ...sum, props: others(sum.props), propDefs: others(sum.propDefs) }, header);
  }, {});
}

import { z } from 'zod';
import { within } from '#errors';
import { check, type SnapperData } from '#snapshot';
import type { Frame } from '../draft/frame.js';

/** The values of props are checked with the snapshot that they go into. */
const OWN = z
  .object({
    id: z.string().catch(''),
    pivotPoint: z.array(z.number()).length(3),
    layers: z.array(z.string()),
    props: z.record(z.string(), z.unknown()),
    propDefs: z.record(z.string(), z.looseObject({ type: z.string().optional() })),
  })
  .partial();

export type OwnExtras = Partial<Pick<SnapperData, 'id' | 'pivotPoint' | 'layers' | 'props' | 'propDefs'>>;

/** What our exporter keeps in `extras.sceneshare`. Props that name materials come back from the file's variants. */
export function ownExtras(extras: unknown, field: string, frame: Frame): OwnExtras {
  const given = (extras as { sceneshare?: unknown } | null | undefined)?.sceneshare;
  if (typeof given !== 'object' || given === null) return {};
  const own = within(`${field}.extras.sceneshare`, () => check(OWN, given)) as OwnExtras;
  const kept = <T>(table: Readonly<Record<string, T>>): Record<string, T> =>
    Object.fromEntries(Object.entries(table).filter(([key]) => !own.propDefs?.[key]?.type?.includes('material')));
  return {
    ...own,
    ...(own.pivotPoint && { pivotPoint: frame.point(own.pivotPoint) }),
    ...(own.props && { props: kept(own.props) }),
    ...(own.propDefs && { propDefs: kept(own.propDefs) }),
  };
}

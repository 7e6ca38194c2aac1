import type { LeaseKind } from './lease.js';

/** A named group of spaces. They need not exist, and a space can be in several worlds. */
export interface World {
  name: string;
  spaces: string[];
}

export interface EventSnapper {
  source: string;
  id: string;
  /** In a change of section, the new one. */
  section?: string;
  /** In a change of section, the old one. */
  from?: string;
}

type SnapperEventType =
  'putSnapper' | 'removeSnapper' | 'suspend' | 'unsuspend' | 'doom' | 'beforeChangeSectionId' | 'afterChangeSectionId';

type LeaseFacts = { revision: number; kind: LeaseKind; id: string; holder: string };
type FileFacts = { fileType: string; id: string; version: number; data?: unknown };

type InSpace =
  | { type: 'putSpace' | 'removeSpace'; revision: number }
  /** One for each write. In a stream, `snappers` holds only the first of the `count`. */
  | { type: SnapperEventType; revision: number; count: number; snappers: readonly EventSnapper[] }
  | ({ type: 'leaseTaken' } & LeaseFacts)
  | ({ type: 'leaseEnded'; reason: 'released' | 'expired' | 'broken' } & LeaseFacts)
  | { type: 'readOnlyChanged'; revision: number; readOnly: boolean }
  | { type: 'auxiliaryChanged'; revision: number; kind: LeaseKind; id: string; key: string; removed: boolean }
  | ({ type: 'collFileBeforeSave' | 'collFileLoaded' } & FileFacts)
  | ({ type: 'collFileSaved'; revision: number } & FileFacts)
  | { type: 'collFileRemoved'; revision: number; fileType: string; id: string }
  | { type: 'connected' | 'disconnected'; connection: string; client: string; role: 'producer' | 'renderer' };

/** Something that has happened in a service. docs/events.md lists them; later versions may add types. */
export type ServiceEvent = {
  /** ISO 8601. */
  time: string;
  /** The worlds that it concerns. */
  worlds: readonly string[];
} & (
  | (InSpace & { space: string })
  | { type: 'putWorld' | 'removeWorld'; space?: undefined; world: string; spaces: readonly string[] }
);

import { EventViewers, type EventViewer } from './event-viewers.js';
import type { ReadOnlyState } from './read-only.js';
import type { Snapper } from './snapper.js';
import type { Space } from './space.js';

/** The events of a Space as its viewers know them, under CET's names. */
export type SpaceEvent =
  | { type: 'putSnapper' | 'removeSnapper' | 'suspend' | 'unsuspend' | 'doom'; snapper: Snapper }
  | { type: 'beforeChangeSectionId' | 'afterChangeSectionId'; snapper: Snapper; from?: string; to?: string }
  | { type: 'readOnlyChanged'; readOnly: ReadOnlyState };

export type SpaceEventViewer = EventViewer<SpaceEvent, Space>;

const OF_SNAPPERS = [
  ['put', 'putSnapper'],
  ['remove', 'removeSnapper'],
  ['suspend', 'suspend'],
  ['unsuspend', 'unsuspend'],
  ['doom', 'doom'],
] as const;

export function viewersOf(space: Space): EventViewers<SpaceEvent, Space> {
  const viewers = new EventViewers<SpaceEvent, Space>(space, [
    ...OF_SNAPPERS.map(([, type]) => type),
    'beforeChangeSectionId',
    'afterChangeSectionId',
    'readOnlyChanged',
  ]);
  for (const [event, type] of OF_SNAPPERS) space.on(event, (snapper) => viewers.emit({ type, snapper }));
  return viewers;
}

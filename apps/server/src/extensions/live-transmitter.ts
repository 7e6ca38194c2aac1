import { setTimeout as delay } from 'node:timers/promises';
import type { SceneShareConnection } from '#scene';
import type { SpaceHost } from '../spaces/space-host.js';
import type { Transmission } from './transmission.js';

/** A failure can cost a fresh read of the whole space, which must not happen for every frame of a drag. */
const REST_MS = 5000;

/** Flushes an extension's transmitter after the renderers of a loaded space. It gets one call at a time. */
export function transmitLive(transmission: Transmission, host: SpaceHost, isLoaded: () => boolean): void {
  let connection: SceneShareConnection | undefined;
  let busy = false;
  let behind = false;

  const flush = async (): Promise<void> => {
    behind = busy;
    if (busy || !(connection ?? host.drawing.exists)) return;
    busy = true;
    try {
      await transmission.flush((connection ??= transmission.connect(host.drawing.space)));
    } catch {
      await delay(REST_MS, undefined, { ref: false });
      behind = true;
    }
    busy = false;
    if (behind && isLoaded()) void host.inTurn(() => void flush());
  };
  host.shares.flushed.add(() => void flush());
}

import type { Renderer } from '#client';
import { Outage } from './outage.js';

/** Resolves when `signal` aborts, and rejects if the service refuses the renderer. An outage is only reported. */
export async function follow(renderer: Renderer, signal: AbortSignal): Promise<void> {
  const outage = new Outage();
  renderer.on('state', (state, error) => {
    if (state === 'reconnecting') outage.begin(error);
    if (state === 'open') outage.end();
  });
  if (signal.aborted) renderer.close();
  signal.addEventListener('abort', () => renderer.close());
  try {
    await renderer.until(() => false);
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

/** Runs the task now, and again this long after each run has ended, while the page is visible. */
export function poll(task: () => Promise<void>, intervalMs: number, signal: AbortSignal): void {
  const run = async (): Promise<void> => {
    if (signal.aborted) return;
    // The header reports a service that is away, so a failed run only waits for the next.
    if (!document.hidden) await task().catch(() => undefined);
    setTimeout(() => void run(), intervalMs);
  };
  void run();
}

/** Answers a function that has the task run after the delay, once however often it is called meanwhile. */
export function batched(task: () => void, delayMs: number, signal?: AbortSignal): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    timer ??= setTimeout(() => {
      timer = undefined;
      if (!signal?.aborted) task();
    }, delayMs);
  };
}

/** Aborts on the first Ctrl-C or SIGTERM, so that a command can tidy up. A second Ctrl-C ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = Infinity;
  const interrupt = (): void => {
    // npm passes on the signal that the terminal has already sent to the whole process group.
    if (Date.now() - firstAt > 500) process.exit(130);
    firstAt = Math.min(firstAt, Date.now());
    controller.abort();
  };
  process.on('SIGINT', interrupt).on('SIGTERM', () => controller.abort());
  return controller.signal;
}

export function aborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve())));
}

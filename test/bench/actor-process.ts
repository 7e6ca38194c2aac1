const jobs = import(process.argv[2]);

process.on('message', async ({ id, job, args }: { id: number; job: string; args: unknown[] }) => {
  try {
    process.send?.({ id, value: await (await jobs)[job](...args) });
  } catch (error) {
    process.send?.({ id, error: (error as Error).stack ?? String(error) });
  }
});
// `--cpu-prof` writes its profile only at an exit, but that hangs if LMDB's thread is waiting for this one.
const profiled = process.execArgv.includes('--cpu-prof');
for (const end of ['disconnect', 'SIGTERM'])
  process.on(end, () => (profiled ? process.exit() : process.kill(process.pid, 'SIGKILL')));

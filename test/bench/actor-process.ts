const jobs = import(process.argv[2]);

process.on('message', async ({ id, job, args }: { id: number; job: string; args: unknown[] }) => {
  try {
    process.send?.({ id, value: await (await jobs)[job](...args) });
  } catch (error) {
    process.send?.({ id, error: (error as Error).stack ?? String(error) });
  }
});
// An exit in good order lets `--cpu-prof` write its profile.
for (const end of ['disconnect', 'SIGTERM']) process.on(end, () => process.exit());

import type { WriteResult } from '#client';
import { bytes, count } from '../page/figures.js';
import type { Notices } from '../page/notices.js';
import type { Service } from '../service.js';
import { modelsAmong, type Files } from './dropped-files.js';

/** In characters, which may take two of the 128 code units that a name can have. */
const LONGEST_NAME = 60;

/**
 * Imports each model as a source with the file's name. So it replaces an earlier import of that file, and nothing
 * else. Without `space`, one is named after the first file.
 */
export async function importFiles(service: Service, notices: Notices, files: Files, space?: string): Promise<void> {
  const models = modelsAmong(files);
  if (models.length === 0) notices.show('error', 'There is no file to import in what was dropped');
  for (const { path, read } of models) {
    const source = nameOf(path.slice(path.lastIndexOf('/') + 1));
    const twin = models.some((other) => other.path !== path && other.path.endsWith(`/${source}`));
    space ??= unusedName(service, source.replace(/(?<=.)\.\w+$/, ''));
    const stop = new AbortController();
    let busy = notices.show('busy', `Reading ${source}`);
    try {
      const file = await read();
      busy.remove();
      busy = notices.show('busy', `Importing ${source}`, [bytes(file.length)], ['Cancel', () => stop.abort()]);
      const options = { source: twin ? nameOf(path) : source, fileName: path, signal: stop.signal };
      const result = await service.client.upload(space, file, options);
      notices.show(result.warnings.length > 0 ? 'warning' : 'info', `Imported ${source}`, [
        summaryOf(result),
        ...result.warnings,
      ]);
      service.open(space);
      await service.refresh();
    } catch (error) {
      if (stop.signal.aborted) return;
      notices.show('error', `Could not import ${source}`, [(error as Error).message]);
    } finally {
      busy.remove();
    }
  }
}

function nameOf(path: string): string {
  return [...path.normalize().replace(/[\p{Cc}/\\]/gu, '-')].slice(-LONGEST_NAME).join('');
}

function unusedName({ spaces }: Service, wanted: string): string {
  const taken = new Set(spaces.value?.map(({ name }) => name));
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = `${wanted} ${copy}`;
  return name;
}

function summaryOf(result: WriteResult): string {
  const changes = (['added', 'updated', 'moved', 'removed'] as const).filter((change) => result[change] > 0);
  return changes.map((change) => `${count(result[change])} ${change}`).join(', ') || 'Nothing changed';
}

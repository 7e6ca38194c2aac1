import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, matchesGlob, relative, resolve } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../../support/needs.js';

const run = promisify(execFile);
export const IS_ROOT = process.getuid?.() === 0;

const linesOf = (file: string) =>
  readFileSync(join(ROOT, file), 'utf8')
    .split('\n')
    .filter((line) => line && !line.startsWith('#'));

/** What a stage has come to. `root` is the folder that stands for its `/`. */
const newStage = (root: string) => ({
  root,
  cwd: root,
  env: {} as Record<string, string>,
  user: [0, 0],
  command: [] as string[],
  healthCheck: [] as string[],
});

/** Does what docker/Dockerfile says, in folders and with this machine's Node, and answers with the last stage. */
export async function replayDockerfile(folder: string) {
  const ignored = linesOf('.dockerignore');
  const inContext = (path: string) => !ignored.some((pattern) => matchesGlob(relative(ROOT, path), pattern));
  const roots = new Map<string, string>();
  let stage = newStage(folder);

  for (const line of linesOf('docker/Dockerfile')) {
    const [instruction, ...words] = line.split(' ');
    const list = () => JSON.parse(line.slice(line.indexOf('[')));
    if (instruction === 'FROM') {
      stage = newStage(join(folder, words[2] ?? 'image'));
      roots.set(words[2], stage.root);
    } else if (instruction === 'WORKDIR') {
      mkdirSync((stage.cwd = join(stage.root, words[0])), { recursive: true });
    } else if (instruction === 'ENV') {
      const pairs = words.map((word) => word.replace('=/', `=${stage.root}/`).split('='));
      Object.assign(stage.env, Object.fromEntries(pairs));
    } else if (instruction === 'COPY') {
      const from = words[0].startsWith('--from=') ? roots.get(words.splice(0, 1)[0].split('=')[1]) : undefined;
      const target = resolve(stage.cwd, words.splice(-1)[0]);
      for (const source of words.map((word) => join(from ?? ROOT, word))) {
        const to = statSync(source).isDirectory() ? target : join(target, basename(source));
        mkdirSync(dirname(to), { recursive: true });
        // Hard links spare copying every package.
        if (from) await run('cp', ['-al', source, to]);
        else cpSync(source, to, { recursive: true, filter: inContext });
      }
    } else if (instruction === 'RUN') {
      const placed = words.map((word) => (word.startsWith('/') ? stage.root + word : word)).join(' ');
      const env = { ...process.env, npm_config_prefer_offline: 'true', ...stage.env };
      await run('sh', ['-c', IS_ROOT ? placed : placed.replace(/ -[og] \d+/g, '')], { cwd: stage.cwd, env });
    } else if (instruction === 'USER') {
      stage.user = words[0].split(':').map(Number);
    } else if (instruction === 'HEALTHCHECK') {
      stage.healthCheck = list();
    } else if (instruction === 'ENTRYPOINT' || instruction === 'CMD') {
      stage.command.push(...list());
    } else if (instruction !== 'VOLUME' && instruction !== 'EXPOSE') {
      throw new Error(`cannot replay: ${line}`);
    }
  }
  return stage;
}

import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { SnapshotSpace } from '#sceneshare';
import { ROOT } from './support/needs.js';
import { startService } from './support/service.js';

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const docs = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.md'),
);
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)];

/** Each `js` block that is followed at once by a `text` block of what it prints. */
const examples = pages.flatMap((page) =>
  [...read(page).matchAll(/```js\n((?:(?!```)[^])*)```\n\n```text\n([^]*?)```/g)].map(([, code, printed], index) => ({
    name: `${page}, example ${index + 1}`,
    code,
    printed,
  })),
);

describe('the docs', () => {
  it.each(examples)('$name prints what it says', async ({ code, printed }) => {
    const url = code.includes('SCENESHARE_URL') ? (await startService()).url : undefined;
    const env = { ...process.env, SCENESHARE_URL: url, SCENESHARE_TOKEN: '', FORCE_COLOR: '0' };
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', code], {
      cwd: ROOT,
      env,
    });
    expect(stdout).toBe(printed);
  });

  it.each(['snapshot', 'design-review', 'cet'])('the JSON of docs/%s.md is accepted', (page) => {
    const [snapshot, ...edits] = [...read(`docs/${page}.md`).matchAll(/```json\n([^]*?)```/g)].map(([, json]) =>
      JSON.parse(json),
    );
    const drawing = new SnapshotSpace();
    expect(drawing.put(snapshot)).toMatchObject({ added: 1, warnings: [] });
    for (const edit of edits) expect(drawing.patch(edit).revision).toBeGreaterThan(1);
  });

  it('link only to pages and headings that exist', () => {
    const anchorsOf = (page: string) =>
      [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\p{L}\d _-]/gu, '')
          .replaceAll(' ', '-'),
      );
    const broken = pages.flatMap((page) =>
      [...read(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : [`${page}: ${link}`];
      }),
    );
    expect(broken).toEqual([]);
  });
});

// Builds the installable archive of each receiver that has an archive.json, in dist/receivers/ or the folder given.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { gzipSync, zipSync } from 'fflate';

const ROOT = join(import.meta.dirname, '..');
const RECEIVERS = join(ROOT, 'apps/receivers');
const LEFTOVERS = /^(\..*|__pycache__)$/;
const BLOCK = 512;
/** A fixed date makes the same sources give the same bytes. Zip keeps local time, and tar and gzip keep UTC. */
const DATE = '2026-01-01T00:00:00';

/** Pairs of a path in the archive and its bytes. */
function gather(name, path) {
  if (!statSync(path).isDirectory()) return [[name, readFileSync(path)]];
  const children = readdirSync(path).filter((child) => !LEFTOVERS.test(child));
  return children.sort().flatMap((child) => gather(posix.join(name, child), join(path, child)));
}

/** A ustar file, which is what Unity's package manager reads. */
function tar(files) {
  const blocks = files.flatMap(([name, bytes]) => {
    if (Buffer.byteLength(name) > 100) throw new Error(`${name} is longer than the 100 bytes that tar has for a name`);
    const header = Buffer.alloc(BLOCK);
    const octal = (offset, digits, value) => header.write(value.toString(8).padStart(digits, '0'), offset);
    header.write(name);
    octal(100, 7, 0o644);
    octal(108, 7, 0);
    octal(116, 7, 0);
    octal(124, 11, bytes.length);
    octal(136, 11, Date.parse(`${DATE}Z`) / 1000);
    header.write('        0', 148);
    header.write('ustar\x0000', 257);
    const checksum = header.reduce((sum, byte) => sum + byte);
    octal(148, 6, checksum);
    header[154] = 0;
    return [header, bytes, Buffer.alloc(-bytes.length & (BLOCK - 1))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}

const folder = resolve(process.argv[2] ?? join(ROOT, 'dist/receivers'));
mkdirSync(folder, { recursive: true });
for (const receiver of readdirSync(RECEIVERS).sort()) {
  const recipe = join(RECEIVERS, receiver, 'archive.json');
  if (!existsSync(recipe)) continue;
  const { name, files } = JSON.parse(readFileSync(recipe, 'utf8'));
  const content = Object.entries(files).flatMap(([inside, source]) => gather(inside, join(RECEIVERS, source)));
  const archive = name.endsWith('.tgz')
    ? gzipSync(tar(content), { mtime: `${DATE}Z` })
    : zipSync(Object.fromEntries(content), { mtime: DATE });
  writeFileSync(join(folder, name), archive);
  console.log(join(folder, name));
}

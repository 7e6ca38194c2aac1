// Bundles apps/viewer into dist/apps/viewer, which the service serves at `/`.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const SOURCES = ['main.ts', 'viewer.css', 'index.html', 'icon.svg'].map((name) => `apps/viewer/src/${name}`);
const STAMP = '.cache/viewer-bundle.json';

/** In a browser the SDK uses the browser's own WebSocket. */
const withoutWs = {
  name: 'without-ws',
  setup(bundler) {
    bundler.onResolve({ filter: /^ws$/ }, ({ path }) => ({ path, namespace: 'absent' }));
    bundler.onLoad({ filter: /./, namespace: 'absent' }, () => ({ contents: 'export default undefined' }));
  },
};

/** Needs the libraries built. Does nothing if every file that the last bundling read or wrote is unchanged. */
export async function buildViewer() {
  const last = existsSync(STAMP) ? JSON.parse(readFileSync(STAMP, 'utf8')) : undefined;
  if (last && last.digest === digestOf(last.files)) return;

  const { metafile } = await build({
    entryPoints: SOURCES,
    outdir: 'dist/apps/viewer',
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    metafile: true,
    plugins: [withoutWs],
  });
  const files = ['scripts/build-viewer.js', ...Object.keys(metafile.inputs), ...Object.keys(metafile.outputs)];
  mkdirSync('.cache', { recursive: true });
  writeFileSync(STAMP, JSON.stringify({ files, digest: digestOf(files) }));
}

function digestOf(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(existsSync(file) ? readFileSync(file) : 'absent');
  return hash.digest('hex');
}

// Runs the benchmark, which is TypeScript, on a Node that cannot. Its files keep their depth below the root.
import { build } from 'esbuild';

await build({ entryPoints: ['test/**/*.ts'], outbase: 'test', outdir: '.cache', format: 'esm', target: 'node20' });
await import('../.cache/bench/main.js');

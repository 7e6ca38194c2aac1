// Makes a checkout ready to run: installs the locked dependencies if they are missing or stale, and builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/**
 * @param {string} path
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
const packagesOf = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {});

const installed = packagesOf('node_modules/.package-lock.json');
const stale = Object.entries(packagesOf('package-lock.json')).some(
  ([path, { version, optional }]) => path !== '' && !optional && installed[path]?.version !== version,
);
// Standard output is left to the job that follows, which may print JSON.
if (stale) execSync('npm ci --include=dev --ignore-scripts --loglevel=error', { stdio: ['inherit', 2, 2] });
await import('./build.js');

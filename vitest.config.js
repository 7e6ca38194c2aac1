import { defineConfig } from 'vitest/config';

// Tests import the built libraries (`#geometry`, `#server`), so they run what users run: build first.
export default defineConfig({
  test: {
    include: ['{apps,libs,test}/**/*.spec.ts'],
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000, interval: 20 } },
  },
});

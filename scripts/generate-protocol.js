import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';

const PROTO = 'proto/sceneshare/v1';
const OUT = 'libs/protocol/generated';

/**
 * Generates the static codecs, and the descriptor that the plain-object mapping reads, from proto/.
 * Static code needs no `eval`, so it runs under the viewer's content security policy.
 */
export async function generateProtocol() {
  const files = readdirSync(PROTO).map((name) => `${PROTO}/${name}`);
  const generatedAt = statSync(`${OUT}/descriptor.js`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (files.some((file) => statSync(file).mtimeMs > generatedAt)) await generate(files);
  cpSync(OUT, `dist/${OUT}`, { recursive: true });
}

/** @param {string[]} files */
async function generate(files) {
  const pbjs = promisify((await import('protobufjs-cli')).default.pbjs.main);
  const without = ['create', 'verify', 'convert', 'delimited', 'typeurl', 'service'].map((part) => `--no-${part}`);
  mkdirSync(OUT, { recursive: true });
  const codecs = ['-t', 'static-module', '-w', 'esm', '-r', 'sceneshare', '--dts', '--null-semantics', ...without];
  await pbjs([...codecs, '-p', 'proto', '-o', `${OUT}/wire.js`, ...files]);

  await pbjs(['-t', 'json', '-p', 'proto', '-o', `${OUT}/descriptor.js`, ...files]);
  const types = JSON.parse(readFileSync(`${OUT}/descriptor.js`, 'utf8')).nested.sceneshare.nested.v1.nested;
  writeFileSync(`${OUT}/descriptor.d.ts`, 'export const descriptor: unknown;\n');
  writeFileSync(`${OUT}/descriptor.js`, `export const descriptor = ${JSON.stringify(types)};\n`);
}

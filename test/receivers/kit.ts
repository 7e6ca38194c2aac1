import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { describeOutcome, runConformance, type ConformanceOptions } from '#conformance';
import { SAMPLES } from '../support/needs.js';

/** A run on a busy machine may take this long. */
export const KIT_TIMEOUT_MS = 300_000;

/** The samples that differ most in what a receiver gets. Empty where the samples are not at hand. */
export const KIT_SAMPLES = [
  'gltf/Cameras/glTF/Cameras.gltf',
  'gltf/Duck/glTF-Binary/Duck.glb',
  'gltf/GlamVelvetSofa/glTF-Binary/GlamVelvetSofa.glb',
  'gltf/NegativeScaleTest/glTF-Binary/NegativeScaleTest.glb',
  'gltf/TextureTransformTest/glTF/TextureTransformTest.gltf',
  'gltf/VertexColorTest/glTF-Binary/VertexColorTest.glb',
  'ifc/PCERT-Building/building-architecture.ifc',
  'obj/assimp/spider.obj',
]
  .map((path) => join(SAMPLES, path))
  .filter((path) => existsSync(path));

/**
 * Runs the kit with KIT_SAMPLES, and expects no failure.
 * KIT_ONLY=text runs only the scenarios with that in their names, and KIT_VERBOSE=1 prints each outcome.
 */
export async function expectConformant(options: ConformanceOptions) {
  const report = await runConformance({
    samples: KIT_SAMPLES,
    only: process.env.KIT_ONLY?.split(','),
    onOutcome: (outcome) => process.env.KIT_VERBOSE && process.stderr.write(`${describeOutcome(outcome)}\n`),
    ...options,
  });
  const failures = report.outcomes.filter(({ result }) => result === 'failed');
  expect(failures.map(describeOutcome).join('\n')).toBe('');
  return report;
}

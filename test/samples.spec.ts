import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { importPath, sceneOf, spaceOf } from './importers/scene-of.js';
import { differences, figuresOf, TARGET_NAMES, type Figures } from './support/figures.js';
import { describeNeeding, SAMPLES } from './support/needs.js';

const LIST = join(SAMPLES, 'expected.json');
const expected: Record<string, Figures & { tolerance: number; elements?: number }> = existsSync(LIST)
  ? JSON.parse(readFileSync(LIST, 'utf8'))
  : {};

describeNeeding(['samples'], 'the sample models', () => {
  it.each(Object.keys(expected))('%s has its figures in every target', async (path) => {
    const { snapshot } = await importPath(join(SAMPLES, path));
    const space = spaceOf(snapshot);
    const { tolerance, elements = space.size } = expected[path];
    expect(space.size).toBe(elements);
    for (const target of TARGET_NAMES) {
      expect(differences(figuresOf(sceneOf(space, target), target), expected[path], tolerance), target).toEqual([]);
    }
  });

  it.each([
    ['gltf/SheenChair/glTF/SheenChair.gltf', ['SheenChair'], 4],
    ['gltf/GlamVelvetSofa/glTF-Binary/GlamVelvetSofa.glb', ['GlamVelvetSofa', 'Key Light'], 4],
  ])('%s is one product, unless nodes are asked for', async (path, ids, nodes) => {
    expect((await importPath(join(SAMPLES, path))).snapshot.snappers?.map(({ id }) => id)).toEqual(ids);
    expect((await importPath(join(SAMPLES, path), { group: 'nodes' })).snapshot.snappers).toHaveLength(nodes);
  });

  it.each([
    [
      'gltf/SheenChair/glTF/SheenChair.gltf',
      'Peacock Velvet',
      { fabric: 'fabric Mystere Peacock Velvet', wood: 'wood Black' },
    ],
    ['gltf/GlamVelvetSofa/glTF-Binary/GlamVelvetSofa.glb', 'Gray', { fabric: 'GlamVelvetSofa_fabric_gray' }],
  ])('%s has the preset %s', async (path, preset, values) => {
    const { presets = {}, snappers = [], materials = {} } = (await importPath(join(SAMPLES, path))).snapshot;
    expect(presets[preset].values).toEqual(values);
    for (const [prop, material] of Object.entries(values)) {
      expect(snappers[0].model?.map(({ materialProp }) => materialProp)).toContain(prop);
      expect(snappers[0].propDefs?.[prop]).toEqual({ type: 'material', domain: expect.arrayContaining([material]) });
      expect(materials[material].name).toBe(material);
    }
  });
});

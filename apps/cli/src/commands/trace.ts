import type { Command } from 'commander';
import type { DistanceUnit, Renderer, RendererEntry, SceneChanges } from '#client';
import { flag } from '../flags.js';
import { follow } from '../follow-space.js';
import { interruption } from '../interruption.js';
import { connect, spaceOf, withService, withSpace, type ServiceFlags } from '../service-flags.js';
import { formatBytes, print } from '../terminal.js';

interface TraceFlags extends ServiceFlags {
  space?: string;
  target: string;
  unit?: DistanceUnit;
  once?: boolean;
}

export function define(command: Command): void {
  withSpace(command)
    .addOption(flag('--target <name>', 'the coordinates: unreal, unity, blender, ...').default('source'))
    .addOption(flag('--unit <unit>', "mm, cm, m, in or ft, in place of the target's own"))
    .option('--once', 'print the scene as it is, and stop');
  withService(command).action(trace);
}

async function trace(argument: string | undefined, flags: TraceFlags): Promise<void> {
  const { target, unit, once } = flags;
  const space = spaceOf(argument, flags);
  const client = await connect(flags);
  // A renderer would wait for a service or a space that is not there.
  if (once) await client.assets(space);
  const done = new AbortController();
  const signal = once ? done.signal : interruption();
  const renderer = client.renderer({ space, target, unit, client: 'sceneshare trace' });
  let assetBytes = 0;
  renderer.on('edits', (changes) => {
    printChanges(renderer, changes);
    done.abort();
  });
  renderer.on('assets', (hashes) => {
    if (!once) print(`assets: ${hashes.length} arrived, ${formatBytes(renderer.traffic.assetBytes - assetBytes)}`);
    assetBytes = renderer.traffic.assetBytes;
  });
  await follow(renderer, signal);
}

function printChanges({ scene }: Renderer, changes: SceneChanges): void {
  const { allInvalidated, removed, materials, added, updated, moved, removedMaterials } = changes;
  const say = (line: string): void => print(`revision ${scene.revision}: ${line}`);
  if (allInvalidated) {
    say(`allInvalidated: ${scene.entries.size} entries, ${scene.materials.size} materials`);
  } else {
    for (const entry of removed) say(`remove ${identify(entry)}`);
    for (const id of materials) say(`put material ${JSON.stringify(id)}`);
    for (const id of removedMaterials) say(`remove material ${JSON.stringify(id)}`);
  }
  for (const entry of added) say(`add ${describe(entry)}`);
  for (const entry of updated) say(`update ${describe(entry)}`);
  for (const entry of moved) say(`moved ${describe(entry)}`);
}

function identify({ objectId, source, name }: RendererEntry): string {
  const named = name === objectId ? '' : ` ${JSON.stringify(name)}`;
  return JSON.stringify(objectId) + named + (source === 'default' ? '' : ` from ${JSON.stringify(source)}`);
}

function describe(entry: RendererEntry): string {
  const [pos, rot] = [entry.pos, entry.rot].map((values) => values.map((value) => +value.toFixed(6)).join(', '));
  return `${identify(entry)} pos (${pos}) rot (${rot}) meshes ${entry.meshes.length}`;
}

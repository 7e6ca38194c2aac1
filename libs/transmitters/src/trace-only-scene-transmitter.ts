import { LiveSceneTransmitter, type LiveScene, type LiveSceneEdits, type LiveSceneEntry } from '#scene';

/** Describes each flush in lines of text, and sends nothing. */
export class TraceOnlySceneTransmitter extends LiveSceneTransmitter {
  readonly #write: (line: string) => void;

  /** `write` gets each line. Default: the console. */
  constructor(write = (line: string): void => console.log(line)) {
    super();
    this.#write = write;
  }

  send(scene: LiveScene, edits: LiveSceneEdits): void {
    if (edits.allInvalidated) {
      this.#write(`allInvalidated: ${scene.entries.size} entries, ${scene.materials.size} materials`);
      for (const entry of scene.entries.values()) this.#write(`add ${describe(entry)}`);
    }
    for (const [id, operation] of edits.materialOps) this.#write(`${operation} material ${JSON.stringify(id)}`);
    for (const { editOp, objectId, sceneEntryId } of edits.editOps) {
      const entry = scene.get(sceneEntryId);
      this.#write(`${editOp} ${entry ? describe(entry) : JSON.stringify(objectId)}`);
    }
  }
}

function describe({ objectId, name, pos, rot, meshes }: LiveSceneEntry): string {
  const numbers = (values: readonly number[]): string => values.map((value) => Number(value.toFixed(6))).join(', ');
  const named = name === objectId ? '' : ` ${JSON.stringify(name)}`;
  return `${JSON.stringify(objectId)}${named} pos (${numbers(pos)}) rot (${numbers(rot)}) meshes ${meshes.length}`;
}

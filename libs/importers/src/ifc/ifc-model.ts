import { IfcAPI, LogLevel } from 'web-ifc';
import { messageOf, quote, SceneshareError } from '#errors';

/** An attribute as web-ifc gives it. */
export type Attribute = { type: number; value?: unknown; typecode?: number } | Attribute[] | null | undefined;

/** An instance. Its attributes are taken by position, where IFC 2x3, 4 and 4x3 agree on all that is read here. */
export interface Instance {
  ID: number;
  type: number;
  arguments: Attribute[];
}

const REFERENCE = 5;

const classNames = new Map<number, string>();
let library: Promise<IfcAPI> | undefined;

/** An open IFC file. */
export class IfcModel {
  private constructor(
    readonly api: IfcAPI,
    readonly id: number,
  ) {}

  /** Opens the file for as long as `read` runs. */
  static async with<T>(text: Buffer, read: (model: IfcModel) => T): Promise<T> {
    const api = await (library ??= start());
    let id = -1;
    try {
      id = api.OpenModel(text, { TAPE_SIZE: Math.min(Math.max(text.length * 2, 1 << 20), 1 << 26) });
      if (id >= 0) return read(new IfcModel(api, id));
      const schema = /FILE_SCHEMA[\s(]*'([^']*)/i.exec(text.toString('latin1', 0, 1 << 16))?.[1];
      const what = schema ? `the schema ${quote(schema)} is not read` : 'the header names no FILE_SCHEMA';
      throw new SceneshareError('unsupported', `${what}; export IFC 2x3, IFC 4 or IFC 4x3`);
    } catch (error) {
      if (error instanceof SceneshareError) throw error;
      // After a fault inside WebAssembly, its memory may be in any state.
      [library, id] = [undefined, -1];
      throw new SceneshareError('invalid', `the IFC file cannot be read: ${messageOf(error)}`, undefined, {
        cause: error,
      });
    } finally {
      if (id >= 0) api.CloseModel(id);
    }
  }

  /** The numbers of the instances of a type and its subtypes. */
  idsOf(type: number): number[] {
    const vector = this.api.GetLineIDsWithType(this.id, type, true);
    const ids = [...vector];
    release(vector);
    return ids;
  }

  all(type: number): Instance[] {
    return this.api.GetRawLinesData(this.id, this.idsOf(type));
  }

  get(id: number | undefined): Instance | undefined {
    const instance = id ? (this.api.GetRawLineData(this.id, id) as Instance | undefined) : undefined;
    return instance?.arguments ? instance : undefined;
  }

  follow(attribute: Attribute): Instance | undefined {
    return this.get(references(attribute)[0]);
  }

  /** Such as `IfcWall`. */
  className(type: number): string {
    let name = classNames.get(type);
    if (name === undefined) classNames.set(type, (name = this.api.GetNameFromTypeCode(type)));
    return name;
  }
}

/** Frees an object of web-ifc's, which the garbage collector cannot. */
export function release(object: object): void {
  (object as { delete?: () => void }).delete?.();
}

export function references(attribute: Attribute): number[] {
  if (Array.isArray(attribute)) return attribute.flatMap(references);
  if (Array.isArray(attribute?.value)) return references(attribute.value as Attribute[]);
  return attribute?.type === REFERENCE && typeof attribute.value === 'number' ? [attribute.value] : [];
}

export function textOf(attribute: Attribute): string {
  return !Array.isArray(attribute) && typeof attribute?.value === 'string' ? attribute.value : '';
}

export function numberOf(attribute: Attribute): number | undefined {
  const value = Array.isArray(attribute) ? NaN : Number(attribute?.value);
  return Number.isFinite(value) ? value : undefined;
}

async function start(): Promise<IfcAPI> {
  const api = new IfcAPI();
  await api.Init();
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  return api;
}

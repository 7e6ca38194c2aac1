import type { Http } from './http.js';
import type { WriteOptions } from './producer.js';
import { writeRequest } from './write-request.js';

export interface FileTypeSummary {
  id: string;
  version: number;
  /** A space has at most one, whose id is that of the type. */
  singleton: boolean;
  /** Each `collFileSaved` event carries the new data. */
  alwaysLoad: boolean;
}

export interface CustomFile<Data = unknown> {
  id: string;
  /** The type's present version, to which the data has been migrated. */
  version: number;
  data: Data;
  /** Of the space, for `ifRevision`. */
  revision: number;
}

/** A map of JSON values that is stored with a space. While it is leased, only the holder can change it. */
export class AuxiliaryData {
  /** @internal */
  constructor(
    private readonly http: Http,
    private readonly path: readonly string[],
  ) {}

  all(): Promise<Record<string, unknown>> {
    return this.http.json(this.path);
  }

  /** Rejects with `not-found` if there is no such key. */
  get<Value = unknown>(key: string): Promise<Value> {
    return this.http.json([...this.path, key]);
  }

  put(key: string, value: unknown, options: WriteOptions = {}): Promise<{ revision: number }> {
    return this.http.json([...this.path, key], writeRequest('PUT', value, undefined, options));
  }

  async delete(key: string, options: WriteOptions = {}): Promise<void> {
    await this.http.json([...this.path, key], writeRequest('DELETE', undefined, undefined, options));
  }
}

/** A space's files of one registered type. */
export class CustomFiles<Data = unknown> {
  /** @internal */
  constructor(
    private readonly http: Http,
    private readonly path: readonly string[],
  ) {}

  /** Their ids. */
  async list(): Promise<string[]> {
    return (await this.http.json<{ files: string[] }>(this.path)).files;
  }

  load(id: string): Promise<CustomFile<Data>> {
    return this.http.json([...this.path, id]);
  }

  /** `version` is the one that the data is written for. Default: the type's present one. */
  save(
    id: string,
    data: Data,
    { version, ...options }: WriteOptions & { version?: number } = {},
  ): Promise<{ revision: number }> {
    return this.http.json([...this.path, id], writeRequest('PUT', { version, data }, undefined, options));
  }

  async delete(id: string, options: WriteOptions = {}): Promise<void> {
    await this.http.json([...this.path, id], writeRequest('DELETE', undefined, undefined, options));
  }
}

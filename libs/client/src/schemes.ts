import type { WriteResult } from '#snapshot';
import type { Scheme } from '#space';
import type { Http, HttpRequest } from './http.js';
import { leaseHeader } from './lease.js';
import type { WriteOptions } from './producer.js';
import type { ObjectRef } from './renderer.js';

export interface SchemeSummary {
  key: string;
  /** Embedded in the space, a preset that came with one of its sources, saved for all spaces, or an extension's. */
  origin: 'embedded' | 'preset' | 'saved' | 'extension';
  /** Of a preset, which applies to that source alone. */
  source?: string;
  label: string;
  group?: string;
  version?: number;
}

export interface ApplySchemeOptions extends Pick<Scheme, 'pushAs' | 'subObjects'> {
  /** Ids in the default source or the preset's own, or entries. Default: every snapper. */
  selection?: readonly (string | ObjectRef)[];
}

export interface SchemeResult extends WriteResult {
  /** Snappers that have one of the scheme's props, and kept their value, as read-only ones do. `warnings` says why. */
  skipped: number;
}

/** A set of schemes: those saved for all spaces, or those of one space. */
export class Schemes {
  /** @internal */
  protected readonly http: Http;
  /** @internal */
  protected readonly path: readonly string[];

  /** @internal */
  constructor(http: Http, path: readonly string[]) {
    this.http = http;
    this.path = path;
  }

  /** Without their values, which `get` loads. */
  async list(): Promise<SchemeSummary[]> {
    return (await this.http.json<{ schemes: SchemeSummary[] }>(this.path)).schemes;
  }

  get(key: string): Promise<Scheme> {
    return this.http.json([...this.path, key]);
  }

  async put(key: string, scheme: Scheme): Promise<void> {
    await this.http.json([...this.path, key], { method: 'PUT', body: scheme });
  }

  async delete(key: string): Promise<void> {
    await this.http.json([...this.path, key], { method: 'DELETE' });
  }
}

/** The schemes that a space can use: its own, its sources' presets, and those saved for all. */
export class SpaceSchemes extends Schemes {
  /** Pushes a scheme to the snappers that have its props, as one edit. */
  apply(
    key: string,
    { selection, leases, ...rest }: ApplySchemeOptions & Pick<WriteOptions, 'leases'> = {},
  ): Promise<SchemeResult> {
    const named = selection?.map((item) =>
      typeof item === 'string' ? item : { source: item.source, objectId: item.objectId },
    );
    return this.#post(key, 'apply', { ...rest, selection: named }, leaseHeader(leases));
  }

  /** Copies one of an embedded scheme's values to other keys: those given, or all that hold the same kind of value. */
  async propagate(key: string, from: string, to?: readonly string[]): Promise<void> {
    await this.#post(key, 'propagate', { from, to });
  }

  /** Saves a scheme for all spaces, and answers with the key that it got there. */
  async save(key: string): Promise<string> {
    return (await this.#post<{ key: string }>(key, 'save')).key;
  }

  /** Embeds a saved scheme in this space, and answers with the key that it got here. */
  async embed(key: string): Promise<string> {
    return (await this.#post<{ key: string }>(key, 'embed')).key;
  }

  #post<T>(key: string, action: string, body?: object, headers?: HttpRequest['headers']): Promise<T> {
    return this.http.json([...this.path, key, action], { method: 'POST', body, headers });
  }
}

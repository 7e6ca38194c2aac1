import { messageOf, SceneshareError } from '#errors';

export interface HttpRequest {
  method?: string;
  /** Values that are undefined are left out. */
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string | undefined>;
  /** Bytes are sent as they are, and anything else as JSON. */
  body?: unknown;
  signal?: AbortSignal;
}

/** Calls the service's routes. Problem documents become SceneshareErrors. */
export class Http {
  readonly #roots: readonly URL[];
  readonly #token: string | undefined;
  #preferred = 0;

  constructor(roots: readonly URL[], token: string | undefined) {
    this.#roots = roots;
    this.#token = token;
  }

  /** `path` lies under `/v1`, and each of its segments is escaped. */
  async json<T>(path: readonly string[], request?: HttpRequest): Promise<T> {
    const response = await this.fetch(path, request);
    return (response.status === 204 ? undefined : await response.json()) as T;
  }

  /** A request that is safe to repeat goes on to the next node when one cannot be reached. */
  async fetch(path: readonly string[], request: HttpRequest = {}): Promise<Response> {
    const { method = 'GET', query = {}, body, signal } = request;
    const raw = body === undefined || body instanceof Uint8Array;
    const headers = defined({
      authorization: this.#token && `Bearer ${this.#token}`,
      'content-type': raw ? undefined : 'application/json',
      ...request.headers,
    });
    const repeatable = method === 'GET' || 'idempotency-key' in headers;
    for (let tried = 1; ; tried++) {
      const url = new URL(`v1/${path.map(encodeURIComponent).join('/')}`, this.#roots[this.#preferred]);
      url.search = new URLSearchParams(defined(query)).toString();
      let response: Response;
      try {
        response = await fetch(url, { method, headers, signal, body: raw ? (body as never) : JSON.stringify(body) });
      } catch (error) {
        signal?.throwIfAborted();
        this.#preferred = (this.#preferred + 1) % this.#roots.length;
        if (repeatable && tried < this.#roots.length) continue;
        const cause = messageOf((error as Error).cause ?? error);
        throw new SceneshareError('unavailable', `cannot reach ${url.origin}${cause && `: ${cause}`}`);
      }
      if (response.ok) return response;
      throw problemToError(response.status, await response.text());
    }
  }
}

interface Problem {
  code?: string;
  detail?: string;
  field?: string;
}

/** Reads the body of a refusal, which a proxy in between may have written. */
export function problemToError(status: number, body: string): SceneshareError {
  let problem: Problem | null = null;
  try {
    problem = JSON.parse(body) as Problem | null;
  } catch {
    // Not a problem document.
  }
  const { code = '', detail = `the server answered ${status}`, field } = problem ?? {};
  return SceneshareError.fromFailure({ code, message: detail, field, retry: status >= 500 });
}

function defined(values: Record<string, string | number | boolean | undefined>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]])),
  );
}

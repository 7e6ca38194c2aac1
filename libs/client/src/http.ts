import { invalid, messageOf, SceneshareError } from '#errors';

export interface HttpRequest {
  method?: string;
  /** Values that are undefined are left out. */
  query?: Record<string, string | number | boolean | undefined>;
  headers?: Record<string, string | undefined>;
  /** Bytes are sent as they are, and anything else as JSON. */
  body?: unknown;
  signal?: AbortSignal;
  /** In Node: gets the number of bytes that have gone out, of a body of bytes. */
  onSent?: (bytes: number) => void;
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

  /** A whole answer. One that is cut short is refused. */
  async bytes(path: readonly string[], request?: HttpRequest): Promise<Uint8Array<ArrayBuffer>> {
    const response = await this.fetch(path, request);
    try {
      return new Uint8Array(await response.arrayBuffer());
    } catch {
      request?.signal?.throwIfAborted();
      throw new SceneshareError('unavailable', `lost the connection to ${new URL(response.url).origin}`);
    }
  }

  /** A request that is safe to repeat goes on to the next node when one cannot be reached. */
  async fetch(path: readonly string[], request: HttpRequest = {}): Promise<Response> {
    const { method = 'GET', query = {}, body, signal, onSent } = request;
    // A URL reads these as steps, so deleting the key ".." would delete what holds it.
    const dots = path.find((segment) => segment === '.' || segment === '..');
    if (dots) throw invalid(undefined, `"${dots}" cannot be a name or a key`);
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
        const init = { method, headers, signal, body: raw ? (body as never) : JSON.stringify(body) };
        response = await fetch(url, body && raw && onSent ? { ...init, ...counted(body, headers, onSent) } : init);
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

const PIECE_BYTES = 256 * 1024;

/** A body that is taken a piece at a time, as the socket has room. */
function counted(bytes: Uint8Array, headers: object, onSent: (bytes: number) => void): object {
  let at = 0;
  const body = new ReadableStream<Uint8Array>({
    pull(controller): void {
      onSent(Math.min(at, bytes.length));
      if (at >= bytes.length) controller.close();
      else controller.enqueue(bytes.subarray(at, (at += PIECE_BYTES)));
    },
  });
  return { body, duplex: 'half', headers: { ...headers, 'content-length': String(bytes.length) } };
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

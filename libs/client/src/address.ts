import { invalid, quote } from '#errors';

export const DEFAULT_URL = 'http://127.0.0.1:7420';

/** The service's root, ending in a slash. It takes `host:port`, a socket's address, and a path behind a proxy. */
export function rootOf(address: string): URL {
  const spelled = /^[a-z][a-z\d+.-]*:\/\//i.test(address) ? address.replace(/^ws/i, 'http') : `http://${address}`;
  const url = URL.canParse(spelled) ? new URL(spelled) : undefined;
  if (!url?.protocol.startsWith('http')) throw invalid('url', `${quote(address)} is not an http or ws address`);
  return new URL(`${url.origin}${url.pathname.replace(/\/(v1\/live\/?)?$/, '')}/`);
}

export function liveUrlOf(root: URL): string {
  return new URL('v1/live', root).href.replace(/^http/, 'ws');
}

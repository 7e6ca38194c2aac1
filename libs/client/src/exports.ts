import type { Http } from './http.js';

/** USDA names its textures as `textures/<hash>.png` or `.jpg`. The others hold them. */
export type ExportFormat = 'glb' | 'usda' | 'usdz';

export interface ExportOptions {
  /** Default: all. */
  source?: string;
  signal?: AbortSignal;
}

export function fetchExport(
  http: Http,
  space: string,
  format: ExportFormat,
  options: ExportOptions,
): Promise<Uint8Array<ArrayBuffer>> {
  const { source, signal } = options;
  return http.bytes(['spaces', space, 'export'], { query: { format, source }, signal });
}

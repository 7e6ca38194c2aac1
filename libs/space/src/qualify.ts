export const DEFAULT_SOURCE = 'default';

/** Makes a source's key unique in its space. Sources have no slash in their names, so no two keys give one id. */
export function qualify(source = DEFAULT_SOURCE, key: string): string {
  return source === DEFAULT_SOURCE && !key.includes('/') ? key : `${source}/${key}`;
}

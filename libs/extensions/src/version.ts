export const VERSION_POLICIES = ['compatible', 'at-least', 'exact'] as const;

export type VersionPolicy = (typeof VERSION_POLICIES)[number];

const WORDS = { compatible: 'compatible with', 'at-least': 'at least', exact: 'exactly' };

export interface VersionDemand {
  version: string;
  policy: VersionPolicy;
}

export function isVersion(text: string): boolean {
  return /^\d{1,9}(\.\d{1,9}){0,3}$/.test(text);
}

/** Parts that are left out count as 0. `compatible` takes any later version with the same first part. */
export function satisfies(present: string, { version, policy }: VersionDemand): boolean {
  const [have, want] = [present, version].map((text) => text.split('.').map((part) => parseInt(part)));
  const differences = [0, 1, 2, 3].map((part) => (have[part] ?? 0) - (want[part] ?? 0));
  const order = differences.find(Boolean) ?? 0;
  return policy === 'exact' ? order === 0 : order >= 0 && (policy === 'at-least' || differences[0] === 0);
}

export function describeDemand({ version, policy }: VersionDemand): string {
  return `${WORDS[policy]} ${version}`;
}

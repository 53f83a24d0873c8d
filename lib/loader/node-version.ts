// What depends on the version of Node. This file has to load on versions that the rest does not support.

/**
 * For each major version, the first release where `registerHooks` works beside `register`. Earlier releases
 * crash tsx.
 */
const SOUND_SINCE: Partial<Record<number, readonly [minor: number, patch: number]>> = {
  22: [22, 3],
  24: [11, 1],
  25: [1, 0],
};

export function hasSoundSyncHooks(version: string): boolean {
  const [major, minor, patch] = version.split('.').map(Number);
  const since = SOUND_SINCE[major];
  if (!since) return major > 25;
  return minor > since[0] || (minor === since[0] && patch >= since[1]);
}

/** Why this version of Node won't do, if it won't. */
export function versionProblem(): string | undefined {
  if (typeof process.getBuiltinModule === 'function') return undefined;
  return `Node ${process.versions.node} is too old. Use 20.16 or a later 20, or 22.3 and later`;
}

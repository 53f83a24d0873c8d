/** By major version, the first whose `registerHooks` works beside `register`. Earlier ones crash tsx. */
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

// Passes on to the program the descriptors above 2 that the command was given, and a parent's IPC channel.
import fs from 'node:fs';

export interface Inherited {
  readonly stdio: ('inherit' | 'ignore' | number)[];
  readonly env: NodeJS.ProcessEnv;
  /** To be called once the program has them, since a pipe ends only when every holder has closed it. */
  release(): void;
}

function statsOf(descriptor: number): fs.Stats | undefined {
  try {
    return fs.fstatSync(descriptor);
  } catch {
    return undefined;
  }
}

/** Node's own start with its event loop's, which is no file. Its pipes come after that, with both ends here. */
function givenDescriptors(): number[] {
  const all: (fs.Stats | undefined)[] = [];
  for (const name of fs.existsSync('/dev/fd') ? fs.readdirSync('/dev/fd') : [])
    all[+name] = statsOf(+name);
  const isNoFile = (stats: fs.Stats | undefined): boolean =>
    !!stats && (stats.mode & fs.constants.S_IFMT) === 0;
  const loopAt = all.findIndex(isNoFile);
  const endsOf = (stats: fs.Stats): number[] =>
    all.flatMap((one, at) => (one?.isFIFO() && one.ino === stats.ino ? [at] : []));
  return all.flatMap((stats, descriptor) => {
    if (descriptor <= 2 || !stats || isNoFile(stats)) return [];
    const ends = stats.isFIFO() ? endsOf(stats) : [];
    return ends.length === 2 && ends[0] > loopAt ? [] : [descriptor];
  });
}

/** Node has taken the variable out of `process.env`. */
function serializationMode(): string {
  try {
    return /NODE_CHANNEL_SERIALIZATION_MODE=(\w+)/.exec(
      fs.readFileSync('/proc/self/environ', 'latin1'),
    )![1];
  } catch {
    return 'json';
  }
}

/** To be called before the command opens anything, and before a message could arrive. */
export function inherited(): Inherited {
  const descriptors = process.platform === 'win32' ? [] : givenDescriptors();
  const stdio: Inherited['stdio'] = ['inherit', 'inherit', 'inherit'];
  for (const descriptor of descriptors) {
    while (stdio.length < descriptor) stdio.push('ignore');
    stdio.push(descriptor);
  }
  const channel = (process.channel as { fd?: number } | undefined)?.fd ?? -1;
  const hasChannel = descriptors.includes(channel);
  return {
    stdio,
    env: hasChannel
      ? { NODE_CHANNEL_FD: `${channel}`, NODE_CHANNEL_SERIALIZATION_MODE: serializationMode() }
      : {},
    release() {
      if (hasChannel) process.disconnect();
      // Only where Node's own have been told apart for sure.
      if (process.platform !== 'linux') return;
      const isPipe = (stats: fs.Stats | undefined): boolean =>
        !!stats && (stats.isFIFO() || stats.isSocket());
      for (const one of descriptors) if (one !== channel && isPipe(statsOf(one))) fs.closeSync(one);
    },
  };
}

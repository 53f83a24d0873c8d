// Passes on to the program the descriptors above 2 that the command was given, and a parent's IPC channel.
import type { ChildProcess, SerializationType } from 'node:child_process';
import fs from 'node:fs';
import { relayMessages, serializationMode } from './channel';

const MOST_ON_WINDOWS = 64;

type Stdio = ('inherit' | 'ignore' | 'ipc' | number)[];

export interface Inherited {
  readonly stdio: Stdio;
  readonly env?: NodeJS.ProcessEnv;
  readonly serialization?: SerializationType;
  /**
   * To be called once the program has the descriptors, since a pipe ends only when every holder has closed
   * it. Resolves when the command has no more messages to relay.
   */
  handOver(program: ChildProcess): Promise<void>;
}

function statsOf(descriptor: number): fs.Stats | undefined {
  try {
    return fs.fstatSync(descriptor);
  } catch {
    return undefined;
  }
}

/**
 * The descriptors above 2 that the command inherited, without Node's own. Node's first is the event loop's,
 * which has no file type. Node's pipes have higher numbers, and both their ends are in this process.
 */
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

function inheritAlso(descriptors: readonly number[]): Stdio {
  const stdio: Stdio = ['inherit', 'inherit', 'inherit'];
  for (const descriptor of descriptors) {
    while (stdio.length < descriptor) stdio.push('ignore');
    stdio.push(descriptor);
  }
  return stdio;
}

function closePipes(descriptors: readonly number[]): void {
  for (const descriptor of descriptors) {
    const stats = statsOf(descriptor);
    if (stats?.isFIFO() || stats?.isSocket()) fs.closeSync(descriptor);
  }
}

function inheritedOnPosix(): Inherited {
  const descriptors = givenDescriptors();
  const channel = (process.channel as { fd?: number } | undefined)?.fd ?? -1;
  const hasChannel = descriptors.includes(channel);
  return {
    stdio: inheritAlso(descriptors),
    env: hasChannel
      ? { NODE_CHANNEL_FD: `${channel}`, NODE_CHANNEL_SERIALIZATION_MODE: serializationMode() }
      : {},
    async handOver() {
      if (hasChannel) process.disconnect();
      // Only on Linux is it certain that none of these descriptors is Node's own.
      if (process.platform === 'linux') closePipes(descriptors.filter((one) => one !== channel));
    },
  };
}

/** Windows has no list of descriptors, but Node opens none for itself there. */
function inheritedOnWindows(): Inherited {
  const descriptors = [...Array(MOST_ON_WINDOWS).keys()].filter((one) => one > 2 && statsOf(one));
  if (!process.channel) {
    return {
      stdio: inheritAlso(descriptors),
      handOver: async () => descriptors.forEach((one) => fs.closeSync(one)),
    };
  }
  // Node does not say which descriptor is the channel. A lone descriptor must be it. If there are several,
  // the program inherits them all, and leaves the channel's unused.
  const stdio = inheritAlso(descriptors.length > 1 ? descriptors : []);
  return { stdio: [...stdio, 'ipc'], serialization: serializationMode(), handOver: relayMessages };
}

/** To be called before the command opens anything, and before a message could arrive. */
export function inherited(): Inherited {
  return process.platform === 'win32' ? inheritedOnWindows() : inheritedOnPosix();
}

// A console of Windows reads bytes in its own code page, which is rarely UTF-8, and so garbles the tree.
// Node's terminal stream hands it characters instead, and is done when its `write` returns.
type Tty = typeof import('node:tty');

const IS_WINDOWS = process.platform === 'win32';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only Windows needs it, and an old Node has no `getBuiltinModule`
const tty = IS_WINDOWS ? (require('tty') as Tty) : undefined;
const { isatty, WriteStream } = tty ?? {};

export const isWindowsConsole = (descriptor: number): boolean => isatty?.(descriptor) === true;

/**
 * `undefined` unless the descriptor is a Windows console. It opens its own stream, since the program may stub
 * `process.stderr`, and a worker's `process.stderr` waits for the main thread.
 */
export function consoleWriter(descriptor: number): ((text: string) => void) | undefined {
  if (!isWindowsConsole(descriptor)) return undefined;
  try {
    const stream = new WriteStream!(descriptor).on('error', () => {}).unref();
    return stream.write.bind(stream);
  } catch {
    return undefined; // The console was opened for writing only, as by `2> CON`.
  }
}

// On versions of Node that run hooks on a thread, no hook sees the files that a `require`d ES module imports.
// Node reads them with `readFileSync`, so we intercept its calls of `fs.openSync` and `fs.readSync`.
import fs from 'node:fs';
import { readText } from './builtins';
import { fileAtUrl } from './file-names';
import type { Rewriting } from './rewriting';

const IS_SCRIPT = /\.m?js$/;

function isReadByNodesLoader(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = 4;
    Error.prepareStackTrace = (_, frames) => frames.map((frame) => frame.getFileName());
    return (new Error().stack as unknown as string[]).includes('node:internal/modules/esm/load');
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/**
 * Returns a descriptor that reads as `text`. It is the null device's: `readFileSync` reads a file of size 0
 * until `readSync` returns 0, so a stub of `readSync` can supply text of any length.
 */
function serve(text: string, open: typeof fs.openSync): number {
  const descriptor = open(process.getBuiltinModule('node:os').devNull, 'r');
  const { readSync } = fs;
  let rest = Buffer.from(text);
  fs.readSync = ((_: number, into: Buffer, at: number, length: number): number => {
    const copied = rest.copy(into, at, 0, Math.min(length, rest.length));
    rest = rest.subarray(copied);
    if (copied === 0) fs.readSync = readSync;
    return copied;
  }) as typeof readSync;
  return descriptor;
}

/** Runs `compile`, which is to load an ES module for `require`. */
export function withImportsRewritten<T>(rewriting: Rewriting, compile: () => T): T {
  const { openSync } = fs;
  const open: typeof openSync = (path, ...rest) => {
    const file = (path instanceof URL && fileAtUrl(path.href)) || '';
    const text = IS_SCRIPT.test(file) && rewriting.wants(file) && readText(file);
    if (!text || !isReadByNodesLoader()) return openSync(path, ...rest);
    const format = file.endsWith('.mjs') ? 'module' : undefined;
    return serve(rewriting.rewritten({ file, text, format }).text, openSync);
  };
  fs.openSync = open;
  try {
    return compile();
  } finally {
    if (fs.openSync === open) fs.openSync = openSync;
  }
}

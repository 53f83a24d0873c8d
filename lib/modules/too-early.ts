// Which files have been loaded already.
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** Node has no list of its ES modules, but a debugger is told of every script when it is enabled. */
function compiledFiles(): string[] {
  const urls: string[] = [];
  try {
    const session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => params.isModule && urls.push(params.url));
    session.post('Debugger.enable');
    session.disconnect();
  } catch {
    // This Node has no inspector, or may not use it.
  }
  return urls.filter((url) => url.startsWith('file:')).map((url) => fileURLToPath(url));
}

/** Asking takes 20 ms, and a preload's calls mostly come in a row. */
let compiled: string[] | undefined;

export function loadedFiles(): string[] {
  if (!compiled) queueMicrotask(() => (compiled = undefined));
  compiled ??= compiledFiles();
  const required = Object.keys(createRequire(__filename).cache);
  const isCode = (file: string): boolean => !['.json', '.node'].includes(path.extname(file));
  return [...new Set([...required, ...compiled])].filter(isCode);
}

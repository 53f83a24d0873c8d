// Node's functions as they were when this package loaded, since the program's tests may stub them.
import vm from 'node:vm';
import { realFs as fs } from './file-system';

export const { existsSync, mkdirSync, readdirSync, readFileSync } = fs;
export const { chmodSync, renameSync, statSync, unlinkSync, utimesSync, writeFileSync } = fs;
export const { compileFunction, createContext, runInContext, runInThisContext } = vm;
const { realpathSync } = fs;

/** The global object of Node's own realm. Under Jest, `globalThis` is that of a sandbox. */
export const nodeRealm = runInThisContext('globalThis') as typeof globalThis;

export const isSandboxed = nodeRealm !== globalThis;

export const threads = (): typeof import('node:worker_threads') =>
  process.getBuiltinModule('node:worker_threads');

/** Node loads files under their real paths. A path that does not exist is returned unchanged. */
export function realPath(file: string): string {
  try {
    return realpathSync(file);
  } catch {
    return file;
  }
}

/** Empty if the file can't be read. */
export function readText(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

/** Unlike `existsSync`, this does not throw under the permission model. */
export function exists(file: string): boolean {
  try {
    return existsSync(file);
  } catch {
    return false;
  }
}

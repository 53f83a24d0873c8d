// The files that have been rewritten or missed so far, and the targets that are told of them.
import path from 'node:path';
import { freeGlobalName, receiveReports } from '../loader';
import type { Selection } from '../loader/selection';
import type { Manifest, Notify } from '../rewrite/manifest';
import { LoadedFile } from './loaded-file';
import type { ModuleMember } from './references';

export interface FileObserver {
  readonly selection: Selection;
  started(file: LoadedFile): void;
  found(member: ModuleMember, file: LoadedFile): void;
  ended(file: LoadedFile): void;
  /** A selected file runs without being rewritten. See `leaveUntouched` for `isDoubt`. */
  missed(file: string, reason: string, isDoubt: boolean): void;
}

/** The global function that rewritten files call. */
export const ENTRY = freeGlobalName('__afterDo');

export const REWRITERS = path.join(__dirname, '../rewrite/index.js');

const observers: FileObserver[] = [];
const latest = new Map<string, LoadedFile>();
/** The earlier instances of files that were loaded anew, for as long as the program keeps them. */
let earlier: WeakRef<LoadedFile>[] = [];

/** The selected files that run without being rewritten, each with the reason. */
export const untouched = new Map<string, string>();

export const observe = (observer: FileObserver): void => void observers.push(observer);

export const isRewritten = (file: string): boolean => latest.has(file);

export function rewrittenFiles(): LoadedFile[] {
  earlier = earlier.filter((ref) => ref.deref());
  return [...earlier.map((ref) => ref.deref()!), ...latest.values()];
}

function tellEach(file: string, tell: (observer: FileObserver) => void): void {
  for (const observer of observers) if (observer.selection.has(file)) tell(observer);
}

/**
 * Records and reports a file that was not rewritten. With `isDoubt`, guards do not throw: the file may have
 * been discovered long after it ran.
 */
export function leaveUntouched(file: string, reason: string, isDoubt = false): void {
  untouched.set(file, reason);
  tellEach(file, (observer) => observer.missed(file, reason, isDoubt));
}

function start(manifest: Manifest): Notify {
  receiveReports();
  const file: LoadedFile = new LoadedFile(manifest, {
    found: (member) => tellEach(file.path, (observer) => observer.found(member, file)),
    ended: () => tellEach(file.path, (observer) => observer.ended(file)),
  });
  const replaced = latest.get(file.path);
  if (replaced) earlier.push(new WeakRef(replaced));
  latest.set(file.path, file);
  untouched.delete(file.path);
  tellEach(file.path, (observer) => observer.started(file));
  return file.start();
}

export function exposeEntry(realm: object): void {
  Object.defineProperty(realm, ENTRY, { value: start, configurable: true });
}

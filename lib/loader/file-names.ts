// Turns a script's name into a file path. A program may give a script any name, so these functions never
// throw.
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** `file:////server/share`, which some tools write for `file://server/share`. */
const SHARE_AS_PATH = /^file:\/{4,5}(?=[^/])/;

/** `undefined` for another scheme, and for a URL that is no path here, such as one without a drive on Windows. */
export function fileAtUrl(url: string): string | undefined {
  if (!url.startsWith('file:')) return undefined;
  try {
    return fileURLToPath(path.sep === '\\' ? url.replace(SHARE_AS_PATH, 'file://') : url);
  } catch {
    return undefined;
  }
}

/** `name` is a URL or an absolute path, if it stands for a file at all. */
export function fileNamed(name: string): string | undefined {
  return path.isAbsolute(name) ? path.normalize(name) : fileAtUrl(name);
}

// Tells a script from other files.
import fs from 'node:fs';

export const isScriptName = (file: string): boolean => /\.[cm]?[jt]sx?$/i.test(file);

export function startsWithHashbang(file: string): boolean {
  const start = Buffer.alloc(2);
  try {
    const descriptor = fs.openSync(file, 'r');
    fs.readSync(descriptor, start);
    fs.closeSync(descriptor);
  } catch {
    // A file that can't be read is no script.
  }
  return start.toString() === '#!';
}

// Chooses the names and labels of a module's functions.
import path from 'node:path';
import { peek } from '../core/platform/properties';
import { ANONYMOUS, type BindingFacts, type Located, MODULE_EXPORTS } from '../rewrite/manifest';

/** What we, esbuild, TypeScript, Babel and Vite call an anonymous default export. */
const STAND_IN = /^(?:\$default\$|\w*_default(?:\d*|__)|default_\d+|module\.exports)$/;
const LONGEST_MINIFIED = 2;

/** The file's name, or its folder's for an index file. */
export function fileLabel(file: string): string {
  const { name, dir } = path.parse(file);
  return name === 'index' ? path.basename(dir) : name;
}

/** The names of a variable's value, the best first. */
export function namesOf({ name, exportedAs }: BindingFacts, value: object): string[] {
  if (exportedAs.length === 0 && name !== MODULE_EXPORTS) return [name];
  const exported = exportedAs.map((one) => (one === MODULE_EXPORTS ? 'default' : one));
  if (name === MODULE_EXPORTS || (STAND_IN.test(name) && exported.includes('default'))) {
    const own = typeof value === 'function' && peek(value, 'name');
    const isNamed =
      typeof own === 'string' && /^[\p{ID_Continue}$]+$/u.test(own) && !STAND_IN.test(own);
    return [...new Set([...(isNamed ? [own] : []), 'default'])];
  }
  const named = exported.filter((one) => one !== 'default');
  const isMinified = name.length <= LONGEST_MINIFIED;
  return [...new Set([...(isMinified ? named : []), name, ...named, ...exported])];
}

/** An anonymous default export takes the name of our variable `$default$`. This renames it to `default`. */
export function restoreName(fn: object): void {
  if (peek(fn, 'name') === ANONYMOUS) Reflect.defineProperty(fn, 'name', { value: 'default' });
}

/** `src/repo.js:2`, from the working directory. */
export function placeIn(file: string, place: Located[1]): string {
  return path.relative('', typeof place === 'number' ? `${file}:${place}` : place);
}

// Finds what a file takes from other modules. It goes by regex: most importers were never parsed, and a
// false match costs only a warning.
import { readText } from '../loader/builtins';
import { MODULE_EXPORTS } from '../rewrite/manifest';
import { isRewritten } from './files';
import { placeIn } from './names';

const NAMED_IMPORT =
  /\b(?:im|ex)port\s*(?:[\w$]+\s*,\s*)?(?<names>\{[^{}]*\}|\*[^'"\n]*?)\s*from\s*['"](?<specifier>.*?)['"]/g;
const DEFAULT_IMPORT =
  /\bimport\s+(?<variable>[\w$]+)\s*(?:,[^'"]*?)?\bfrom\s*['"](?<specifier>.*?)['"]/g;
const DESTRUCTURING =
  /(?<names>\{[^{}]*\})\s*=\s*(?:await\s+)?(?:require|import)\(\s*['"`](?<specifier>.*?)['"`]/g;
const PICKING =
  /=\s*require\(\s*['"`](?<specifier>[^'"`\n]*)['"`]\s*\)(?<names>\.[\w$]+)\s*(?:[;,\n]|$)/g;
const WHOLE_MODULE =
  /(?<![\w$])(?<variable>[\w$]+)\s*=\s*(?:await\s+)?(?:require|import)\(\s*['"`](?<specifier>[^'"`\n]*)['"`]\s*\)(?!\s*[.([])/g;

/** `{ wipe } = db` and `= db.wipe`. These count only where the `source` variable holds a module. */
const SECOND_STEPS = [
  /(?<names>\{[^{}]*\})\s*=\s*(?<source>[\w$]+)(?![\w$]|\s*[.([])/g,
  /(?<![=!<>])=\s*(?<source>[\w$]+)(?<names>\.[\w$]+)(?![\w$]|\s*[.([])/g,
];

const STATEMENTS = [NAMED_IMPORT, DEFAULT_IMPORT];

export interface Import {
  readonly importer: string;
  /** As in `{ wipe, tidy }`, or `MODULE_EXPORTS` for the module's whole value. */
  readonly names: string;
  readonly specifier: string;
  /** The variable that holds the whole module. */
  readonly variable: string | undefined;
  /** An `import` binding, which follows a replaced export of an ES module but not of a CommonJS file. */
  readonly isLive: boolean;
  readonly place: string;
}

export function importsIn(importer: string): Import[] {
  const text = readText(importer);
  const modules = new Map<string | undefined, string>();
  const find = (pattern: RegExp): Import[] =>
    [...text.matchAll(pattern)].flatMap(({ groups, index }): Import | [] => {
      const { names = MODULE_EXPORTS, source, specifier = modules.get(source) } = groups!;
      if (specifier === undefined) return [];
      return {
        importer,
        names,
        specifier,
        variable: groups!.variable ?? /^\*\s*as\s+([\w$]+)/.exec(names)?.[1],
        isLive: STATEMENTS.includes(pattern),
        get place() {
          return placeIn(importer, text.slice(0, index).split('\n').length);
        },
      };
    });
  // A rewritten file's top-level variables are updated when a function is hooked, so only its `import`
  // statements can hold stale copies.
  if (isRewritten(importer)) return STATEMENTS.flatMap(find);
  const imports = [...STATEMENTS, DESTRUCTURING, PICKING, WHOLE_MODULE].flatMap(find);
  for (const { variable, specifier } of imports) if (variable) modules.set(variable, specifier);
  return [...imports, ...SECOND_STEPS.flatMap(find)];
}

import path from 'node:path';
import ts from 'typescript';

const STRICT = {
  strict: true,
  noEmit: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node20,
  lib: ['lib.es2022.d.ts'],
  types: [],
  skipDefaultLibCheck: true,
};

/** The compiler's complaints about some files. `virtual` holds the text of those that are not on disk. */
export function problemsIn(files, changes = {}, virtual = {}) {
  const options = { ...STRICT, ...changes };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => virtual[path.normalize(file)] ?? ts.sys.readFile(file);
  return ts
    .getPreEmitDiagnostics(ts.createProgram(files, options, host))
    .map(({ file, start, messageText }) => {
      const place =
        file &&
        `${path.basename(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
      return `${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
}

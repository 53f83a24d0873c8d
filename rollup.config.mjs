// Bundles lib/ into dist/, as CommonJS and as ES modules. tsc adds the declarations.
import fs from 'node:fs';
import path from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import ts from 'typescript';

const ENTRIES = ['', 'callbacks/', 'decorators/', 'events/', 'model/', 'trace/'];

// What several entries share. All that runs during a call is in one chunk, since V8 inlines less
// through another file's exports.
const CHUNKS = {
  core: /^(core|pipeline)\//,
  patch: /^(patch|targets)\//,
  hooks: /^(hooks\/|(?!index)[\w-]+\.ts)/,
  chains: /^callbacks\/(?!index)/,
};

function chunkOf(file) {
  const name = path.relative('lib', file).replaceAll(path.sep, '/');
  return Object.keys(CHUNKS).find((chunk) => CHUNKS[chunk].test(name));
}

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const compilerOptions = { ...config.compilerOptions, module: 'es2022', emitDeclarationOnly: false };

const typescript = {
  name: 'typescript',
  transform: (source, fileName) =>
    fileName.endsWith('.ts')
      ? ts.transpileModule(source, { fileName, compilerOptions }).outputText
      : null,
};

/** In Node, `import` gets a thin file over the CommonJS build, and so the same instance as `require`. */
const nodeImports = {
  name: 'node-imports',
  generateBundle(_, bundle) {
    for (const { isEntry, name, exports } of Object.values(bundle)) {
      if (!isEntry) continue;
      const emit = (extension, source) =>
        this.emitFile({ type: 'asset', fileName: name + extension, source });
      emit('.node.mjs', `export { ${exports.join(', ')} } from './index.js';\n`);
      emit('.d.mts', `export * from './index.js';\n`);
    }
  },
};

/** The licence of each package that a chunk holds a copy of. */
function licences({ moduleIds }) {
  const folders = moduleIds.map((id) => /.*node_modules[\\/][^\\/]+/.exec(id)?.[0]).filter(Boolean);
  const read = (folder) => fs.readFileSync(path.join(folder, 'LICENSE'), 'utf8');
  return folders.map((folder) => `/*! Holds ${path.basename(folder)}.\n${read(folder)}*/`).join('');
}

const output = (format, extension, plugins) => ({
  dir: 'dist',
  format,
  plugins,
  entryFileNames: `[name].${extension}`,
  chunkFileNames: `[name]/index.${extension}`,
  manualChunks: chunkOf,
  banner: licences,
  esModule: true,
  externalLiveBindings: false,
  hoistTransitiveImports: false,
  minifyInternalExports: false,
  generatedCode: { constBindings: true },
});

export default {
  input: Object.fromEntries(ENTRIES.map((entry) => [`${entry}index`, `lib/${entry}index.ts`])),
  external: /^node:/,
  plugins: [nodeResolve({ extensions: ['.ts', '.js'] }), typescript],
  output: [output('cjs', 'js', [nodeImports]), output('es', 'mjs')],
};

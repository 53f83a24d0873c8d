// Bundles lib/ into dist/, as CommonJS and as ES modules. tsc adds the declarations.
import fs from 'node:fs';
import path from 'node:path';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import ts from 'typescript';
import { startupCopies } from './tools/startup-copies.mjs';

const PORTABLE = ['', 'callbacks/', 'decorators/', 'events/', 'model/', 'trace/'].map(
  (folder) => `${folder}index`,
);
const PUBLIC = [...PORTABLE, 'modules/index'];

// What is loaded by its path or only when it is needed.
const PRIVATE = ['loader/thread', 'probes/start'];

// What several entries share. All that runs during a call is in one chunk, since V8 inlines less
// through another file's exports.
const CHUNKS = {
  core: /^(core|pipeline)\//,
  patch: /^(patch|targets)\//,
  hooks: /^(hooks\/|(?!index)[\w-]+\.ts)/,
  chains: /^chains\//,
  marks: /^rewrite\/marks/,
  recorder: /^(trace\/(?!index)|values\/)/,
  members:
    /^(modules\/(files|loaded-file|module-group|names|ownership|references|values)|rewrite\/manifest)/,
  loader: /^loader\/(?!thread)/,
};

function chunkOf(file) {
  const name = path.relative('lib', file).replaceAll(path.sep, '/');
  return Object.keys(CHUNKS).find((chunk) => CHUNKS[chunk].test(name));
}

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
const compilerOptions = { ...config.compilerOptions, module: 'es2022', emitDeclarationOnly: false };

const compiled = new Map();

/** The builds share its work. */
const typescript = {
  name: 'typescript',
  transform(source, fileName) {
    if (!fileName.endsWith('.ts')) return null;
    if (!compiled.has(fileName)) {
      compiled.set(fileName, ts.transpileModule(source, { fileName, compilerOptions }).outputText);
    }
    return compiled.get(fileName);
  },
};

/** In Node, `import` gets a thin file over the CommonJS build, and so the same instance as `require`. */
const nodeImports = {
  name: 'node-imports',
  generateBundle(_, bundle) {
    for (const { isEntry, name, exports } of Object.values(bundle)) {
      if (!isEntry || !PUBLIC.includes(name)) continue;
      const emit = (extension, source) =>
        this.emitFile({ type: 'asset', fileName: name + extension, source });
      emit('.node.mjs', `export { ${exports.join(', ')} } from './index.js';\n`);
      emit('.d.mts', `export * from './index.js';\n`);
    }
  },
};

/** The licence of each package that a chunk holds a copy of. */
function licences({ moduleIds }) {
  const PACKAGE = /[^\0]*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
  const folders = new Map(moduleIds.map((id) => PACKAGE.exec(id)).filter(Boolean));
  return [...folders]
    .map(([folder, name]) => {
      const file = fs.readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
      return `/*! Holds ${name}.\n${fs.readFileSync(path.join(folder, file), 'utf8')}*/\n`;
    })
    .join('');
}

const executable = {
  name: 'executable',
  writeBundle: () => fs.chmodSync('dist/cli/index.js', 0o755),
};

const build = (entries, format, extension, plugins) => ({
  input: Object.fromEntries(entries.map((entry) => [entry, `lib/${entry}.ts`])),
  external: /^node:/,
  plugins: [
    nodeResolve({ extensions: ['.ts', '.js'], preferBuiltins: true }),
    commonjs({ include: /node_modules/ }),
    typescript,
  ],
  output: {
    dir: 'dist',
    format,
    plugins,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `[name]/index.${extension}`,
    manualChunks: entries.length > 1 ? chunkOf : undefined,
    banner: licences,
    esModule: true,
    externalLiveBindings: false,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    generatedCode: { constBindings: true },
  },
});

export default [
  build([...PUBLIC, ...PRIVATE], 'cjs', 'js', [nodeImports, startupCopies]),
  build(PORTABLE, 'es', 'mjs'),
  // The loader compiles this file itself, in a realm of its own.
  build(['rewrite/index'], 'cjs', 'js'),
  // These must load little: the first runs on any version of Node, and the second on a thread of its own.
  build(['probes/preload'], 'cjs', 'js', [startupCopies]),
  build(['probes/drain'], 'cjs', 'js'),
  // The command shares no state with the rest, and starts sooner as one file.
  build(['cli/index'], 'cjs', 'js', [executable]),
];

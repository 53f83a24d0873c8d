import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

const HOOKABLE =
  'This goes through an iterator, which users may hook. See lib/core/platform/lists.ts.';

// From the bottom up. A file may import from its own row and from those above it in this list.
const LAYERS = [
  ['core/platform', 'core/stack-frame.ts'],
  ['core/errors'],
  ['core/members', 'core/registration', 'loader'],
  ['rewrite'],
  ['pipeline', 'patch'],
  ['targets'],
  ['hooks', 'values'],
  ['after-do.ts', 'hook.ts', 'provision.ts', 'list-callbacks.ts'],
  ['index.ts', 'callbacks', 'chains', 'decorators', 'events', 'trace'],
  ['model', 'modules'],
  ['journal'],
  ['cli', 'probes'],
].map((row) => row.map((name) => `lib/${name}`));

const ZONES = [
  ...LAYERS.slice(0, -1).map((target, row) => ({ target, from: LAYERS.slice(row + 1).flat() })),
  { target: 'lib/patch', from: ['lib/pipeline', 'lib/core/registration'] }, // It knows nothing of callbacks.
  { target: 'lib/pipeline', from: 'lib/patch' },
  // These two run in different processes.
  { target: 'lib/cli', from: 'lib/probes' },
  { target: 'lib/probes', from: 'lib/cli' },
];

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_' },
      ],
    },
  },
  {
    files: ['lib/**'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js'] })],
    },
    rules: {
      'import-x/no-cycle': 'error',
      'import-x/no-restricted-paths': ['error', { zones: ZONES }],
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '^[^.]', message: 'This entry may load neither Node nor a package.' },
          ],
        },
      ],
      'prefer-rest-params': 'off', // Forwarding `arguments` allocates nothing.
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['lib/{trace,values,modules,loader,rewrite,journal,probes,cli}/**'],
    rules: { 'no-restricted-imports': 'off' },
  },
  {
    // What runs during a call.
    files: [
      'lib/core/platform/*.ts',
      'lib/core/stack-frame.ts',
      'lib/core/registration/callback-list.ts',
      'lib/pipeline/*.ts',
      'lib/patch/*.ts',
      'lib/hooks/{closing,fold,hook-stages,method-hooks,shared-folds}.ts',
      'lib/chains/{fold,level}.ts',
    ],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ForOfStatement, ArrayPattern, :not(ObjectExpression) > SpreadElement',
          message: HOOKABLE,
        },
      ],
    },
  },
  {
    files: ['spec/**', '**/*.{js,cjs}'],
    rules: {
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-expressions': 'off', // chai's properties
      '@typescript-eslint/no-explicit-any': 'off',
      'prefer-rest-params': 'off',
    },
  },
);

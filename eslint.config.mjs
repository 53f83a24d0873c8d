import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const HOOKABLE = 'This goes through an iterator, which users may hook. See lib/core/lists.ts.';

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
    rules: {
      'no-eval': 'error',
      'no-new-func': 'error',
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^[^.]', message: 'Only trace may import from Node.' }] },
      ],
      'prefer-rest-params': 'off', // Forwarding `arguments` allocates nothing.
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['lib/trace/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex: '^(?!\\.|node:)' }] }] },
  },
  {
    // What runs during a call.
    files: [
      'lib/core/{callback,callback-list,calls,lists,promises,reentry,run-*,weak-list}.ts',
      'lib/patch/{disguise,inherited,layer,patch}.ts',
      'lib/hooks/{arities,fast-paths,guards,hand-over,invocation,plan,until}.ts',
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
    files: ['spec/**', '**/*.js'],
    rules: {
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-expressions': 'off', // chai's properties
      '@typescript-eslint/no-explicit-any': 'off',
      'prefer-rest-params': 'off',
    },
  },
);

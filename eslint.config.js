import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noBenchInsides } from './scripts/no-bench-insides.mjs';
import { noImportCircle } from './scripts/no-import-circle.mjs';

// A folder may import from its own layer and those before it.
const LAYERS = [
  ['util'],
  ['log', 'store', 'kernels'],
  ['models'],
  ['engine'],
  ['fit', 'evaluate', 'simulate', 'formats'],
  ['benches'],
  ['library', 'workers'],
  ['ui', 'cli'],
];

const layerRules = LAYERS.flatMap((layer, level) =>
  layer.map((folder) => {
    const above = [...LAYERS.slice(level + 1).flat(), ...['ui', 'cli'].filter((other) => other !== folder)];
    const patterns = [{ regex: `^(\\.\\./)+(src/)?(${above.join('|')})/`, message: 'Imports point one way.' }];
    if (folder !== 'cli') patterns.push({ regex: '^node:', message: 'Only src/cli knows Node.' });
    if (folder !== 'ui') patterns.push({ regex: '^(react|recharts)', message: 'Only src/ui knows the DOM.' });
    return {
      files: [folder === 'workers' ? 'workers/**' : `src/${folder}/**`],
      rules: {
        'no-restricted-imports': ['error', { patterns }],
        'no-restricted-globals': folder === 'ui' ? 'off' : ['error', 'window', 'document'],
      },
    };
  }),
);

// So may a stage of reading. What stands above them all is `detect` and `read-log`.
const STAGES = ['bytes', 'tables', 'mapping', 'events', 'log', 'fixed'];

const [, { patterns: ofFormats }] = layerRules.find(({ files }) => files[0] === 'src/formats/**').rules[
  'no-restricted-imports'
];

const stageRules = STAGES.flatMap((stage, level) =>
  ['*.ts', '*/*.ts'].map((files, depth) => {
    const later = [...STAGES.slice(level + 1), 'write', 'saved', 'detect', 'read-log'];
    const own = {
      regex: `^(\\.\\./){${depth + 1}}(${later.join('|')})[./]`,
      message: 'A stage of reading knows only those before it.',
    };
    return {
      files: [`src/formats/${stage}/${files}`],
      rules: { 'no-restricted-imports': ['error', { patterns: [...ofFormats, own] }] },
    };
  }),
);

export default defineConfig(
  { ignores: ['.cache', 'dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['src/**', 'workers/**'],
    plugins: { local: { rules: { 'no-import-circle': noImportCircle, 'no-bench-insides': noBenchInsides } } },
    rules: {
      'local/no-import-circle': 'error',
      'local/no-bench-insides': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['src/ui/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  layerRules,
  stageRules,
  // Like the command line, the library's entry starts Node's threads.
  { files: ['src/library/index.ts'], rules: { 'no-restricted-imports': 'off' } },
);

import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder may import from its own layer and those before it.
const LAYERS = [
  ['util'],
  ['log'],
  ['models'],
  ['engine'],
  ['fit', 'evaluate', 'simulate', 'formats'],
  ['lab', 'teach', 'rankers', 'recommenders'],
  ['workers'],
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

export default defineConfig(
  { ignores: ['.cache', 'dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['src/**', 'workers/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/ui/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  layerRules,
);

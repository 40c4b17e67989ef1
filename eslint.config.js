import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { rules } from './scripts/import-rules.js';

// A folder of src/ may import only from the folders after it. docs/architecture.md says what each is for.
const LAYERS = [
  'commands',
  'cli',
  'report',
  'doctor',
  'migrate',
  'scaffold',
  'autoload',
  'frameworks',
  'php',
  'script',
  'project',
  'changes',
];

const importDirection = LAYERS.slice(1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: { 'modwright/import-direction': ['error', ...LAYERS.slice(0, index + 1)] },
}));

export default defineConfig(
  { ignores: ['dist', 'templates', 'examples', 'test/fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { modwright: { rules } },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      'modwright/no-import-circle': 'error',
      eqeqeq: 'error',
    },
  },
  { files: ['assets/report/*.js'], languageOptions: { globals: globals.browser } },
  importDirection,
);

import { dirname, join, relative, sep } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A folder of src/ may import only from the folders after it. docs/architecture.md says what each is for.
const LAYERS = ['commands', 'cli', 'report', 'migrate', 'scaffold', 'autoload', 'php', 'script', 'project', 'changes'];

const importDirection = LAYERS.slice(1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: { 'modwright/import-direction': ['error', ...LAYERS.slice(0, index + 1)] },
}));

const importDirectionRule = {
  meta: { schema: false },
  create(context) {
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const target = relative(join(import.meta.dirname, 'src'), join(dirname(context.filename), source.value));
      const [layer] = target.split(sep);
      if (context.options.includes(layer)) context.report({ node: source, message: `${layer}/ is above this folder.` });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};

export default defineConfig(
  { ignores: ['dist', 'templates', 'examples', 'test/fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { modwright: { rules: { 'import-direction': importDirectionRule } } },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      eqeqeq: 'error',
    },
  },
  { files: ['assets/report/*.js'], languageOptions: { globals: globals.browser } },
  importDirection,
);

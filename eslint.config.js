import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import path from 'node:path';
import typescript from 'typescript-eslint';

/** The floors of ts/, from the top. Each may use only those after it. */
const FLOORS = [
  ...['cli', 'console', 'index', 'library', 'setup', 'transfer', 'server', 'engine', 'external', 'filemaker'],
  ...['storage', 'dialect', 'calculation', 'model', 'protocol'],
];

const SOURCE = path.join(import.meta.dirname, 'ts');
const floorOf = (file) => path.relative(SOURCE, file).split(/[/\\.]/)[0];

/** Looks at every relative path of a module, so that type imports and late loading count too. */
const floors = {
  create: (context) => ({
    Program(node) {
      const floor = floorOf(context.filename);
      if (!FLOORS.includes(floor)) context.report({ node, message: `Give ts/${floor} its place in FLOORS.` });
    },
    Literal(node) {
      if (!/^\.\.?\/.*\.c?js$/.test(node.value)) return;
      const from = floorOf(context.filename);
      const to = floorOf(path.resolve(path.dirname(context.filename), node.value));
      if (FLOORS.includes(to) && FLOORS.indexOf(to) < FLOORS.indexOf(from))
        context.report({ node, message: `ts/${from} may not use ts/${to}, above it. Have that handed in.` });
    },
  }),
};

export default defineConfig(
  { ignores: ['build', 'dist', 'release', '.cache'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'smart'],
      'prefer-const': 'error',
      // Prettier breaks neither strings nor comments.
      'max-len': ['error', { code: 120, ignoreUrls: true, ignoreRegExpLiterals: true }],
      // FileMaker's data is full of control characters.
      'no-control-regex': 'off',
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['ts/**/*.{ts,cts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { fmsql: { rules: { floors } } },
    rules: {
      'fmsql/floors': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // It is how a .cts file imports.
      '@typescript-eslint/no-require-imports': ['error', { allowAsImport: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
);

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// The rules for imports are in .dependency-cruiser.js.
export default defineConfig(
  { ignores: ['dist', 'test/data'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['**/*.{js,cjs,mjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['{cli,common,generated,generator,runtime}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['{common,generated,generator/support,runtime}/**/*.ts'],
    ignores: ['common/node/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'Date', 'performance', 'setTimeout'] },
  },
  { files: ['generated/support/**'], rules: { '@typescript-eslint/ban-ts-comment': 'off' } },
);

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

const nodeApi = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: 'This code also runs in a browser.' };
const folders = (...names) => ({
  regex: `^(\\.\\./)+(${names.join('|')})/`,
  message: 'Imports run one way; see docs/architecture.md.',
});
const forbid = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

export default defineConfig(
  { ignores: ['dist', 'test/data'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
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
  forbid(['generator/**'], folders('cli', 'generated', 'runtime')),
  forbid(['generated/**', 'generator/support/**'], nodeApi, folders('cli', 'generator', 'runtime')),
  forbid(['runtime/**'], nodeApi, folders('cli', 'generator')),
  forbid(['runtime/{cpu,machine,peripherals}/**'], nodeApi, folders('cli', 'generator', 'tools')),
);

import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A layer imports only the layers after it.
const LAYERS = [
  'commands',
  'terminal',
  'sandbox',
  'services',
  'security',
  'transport',
  'store',
  'codecs',
  'core',
];

const SERVICES = readdirSync(new URL('src/services', import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map((entry) => entry.name);

const importDirection = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const placeOf = (path) => /.*\/src\/([^/]+)\/([^/]+)/.exec(path)?.slice(1) ?? [];
    const file = new URL(`file:///${context.filename.replaceAll('\\', '/')}`);
    const [layer, folder] = placeOf(file.pathname);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const [toLayer, toFolder] = placeOf(new URL(source.value, file).pathname);
      if (toLayer && LAYERS.indexOf(toLayer) < LAYERS.indexOf(layer)) {
        context.report({ node: source, message: `${layer} must not import ${toLayer}.` });
      }
      const betweenServices =
        layer === 'services' && toLayer === 'services' && SERVICES.includes(folder);
      if (
        betweenServices &&
        SERVICES.includes(toFolder) &&
        ![folder, 'ehealth'].includes(toFolder)
      ) {
        context.report({ node: source, message: 'A service imports no other, ehealth aside.' });
      }
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default tseslint.config(
  { ignores: ['dist/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: globals.node },
    // Finding and escaping control characters is part of this tool's job.
    rules: { eqeqeq: 'error', 'no-control-regex': 'off' },
  },
  {
    files: ['src/**/*.ts'],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    plugins: { layers: { rules: { 'import-direction': importDirection } } },
    rules: {
      'layers/import-direction': 'error',
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  { files: ['bin/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
);

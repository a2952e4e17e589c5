import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Imports run one way: a layer may import only those after it.
const LAYERS = [
  ['cli', 'library'],
  ['reports'],
  ['harness'],
  ['generators', 'matlab-bridge'],
  ['solvers'],
];

function forbid(files, patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function above(folder) {
  const depth = LAYERS.findIndex((layer) => layer.includes(folder));
  const names = LAYERS.slice(0, depth + 1)
    .flat()
    .filter((name) => name !== folder);
  return `^(\\.\\./)+(${names.join('|')})/`;
}

function oneWay(folder) {
  const message = 'Imports run one way: see docs/architecture.md.';
  const dynamic = {
    selector: `ImportExpression[source.value=/${above(folder).replaceAll('/', '\\u002F')}/]`,
    message,
  };
  const { files, rules } = forbid([`${folder}/**/*.ts`], [{ regex: above(folder), message }]);
  return { files, rules: { ...rules, 'no-restricted-syntax': ['error', dynamic] } };
}

export default tseslint.config(
  { ignores: ['dist', 'bench/build', 'results'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
      curly: ['error', 'multi-line'],
      eqeqeq: 'error',
      'max-lines': ['error', { max: 250 }],
    },
  },
  ...LAYERS.flat().map(oneWay),
  forbid(
    ['harness/referee/{algebra,referee,audit}.ts'],
    [
      { regex: above('harness') },
      {
        regex: '/solvers/',
        allowTypeImports: true,
        message: 'The referee shares no code with the solvers.',
      },
    ],
  ),
  {
    // AssemblyScript's number types are all `number` to TypeScript, and its == is strict.
    files: ['solvers/kernels/*.ts'],
    extends: [tseslint.configs.disableTypeChecked],
    rules: { eqeqeq: 'off' },
  },
  { files: ['test/page.test.js'], languageOptions: { globals: globals.browser } },
);

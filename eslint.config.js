import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Imports run one way: a folder may import only from the layers after its own.
const LAYERS = [
  ['cli', 'library'],
  ['reports'],
  ['harness'],
  ['generators'],
  ['formats'],
  ['matlab-bridge', 'python-bridge'],
  ['solvers'],
];
const HARNESS_LAYERS = [
  'gate',
  'fit',
  'suite',
  'executors',
  'run',
  'timing',
  'instance',
  'referee',
  'registry',
  'client',
  'worker',
  'records',
  'process',
  'support',
].map((folder) => [folder]);

function above(folder, layers) {
  const depth = layers.findIndex((layer) => layer.includes(folder));
  return layers
    .slice(0, depth + 1)
    .flat()
    .filter((name) => name !== folder);
}

function aboveInHarness(folder) {
  return [...above('harness', LAYERS), ...above(folder, HARNESS_LAYERS)];
}

/** Bars static and dynamic imports from the folders in `names`. */
function oneWay(files, names, ...otherPatterns) {
  const message = 'Imports run one way: see docs/architecture.md.';
  const regex = `^(\\.\\./)+(harness/)?(${names.join('|')})/`;
  const selector = `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`;
  return {
    files: [files],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message }, ...otherPatterns] }],
      'no-restricted-syntax': ['error', { selector, message }],
    },
  };
}

// "Expected false to be true" tells nobody what went wrong.
const COMPARISON = 'BinaryExpression[operator=/^([<>]=?|[!=]==)$/]';
const PREDICATE =
  'CallExpression[callee.property.name=/^(every|some|includes|(start|end)sWith|test)$/]';
const VERDICT = `:matches(${COMPARISON}, ${PREDICATE}, LogicalExpression[operator='&&'])`;
const HIDDEN_VALUE = ['', 'ArrayExpression >'].map((within) => ({
  selector: `CallExpression[callee.name='expect'] > ${within} ${VERDICT}`,
  message:
    'Give expect() the value, and a matcher such as toBeLessThan, so that a failure shows it.',
}));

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
  ...LAYERS.flat().map((folder) => oneWay(`${folder}/**/*.ts`, above(folder, LAYERS))),
  ...HARNESS_LAYERS.flat().map((folder) =>
    oneWay(`harness/${folder}/**/*.ts`, aboveInHarness(folder)),
  ),
  {
    ...oneWay('harness/referee/**/*.ts', aboveInHarness('referee'), {
      // The binding to the system's LAPACK holds no arithmetic of ours.
      regex: '/solvers/(?!native/active\\.js)',
      allowTypeImports: true,
      message: 'The referee shares no code with the solvers.',
    }),
    // The solvers may suggest a point, which the rest of the referee verifies.
    ignores: ['harness/referee/reference.ts'],
  },
  {
    files: ['harness/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'Program', message: 'Every file of harness/ belongs in one of its folders.' },
      ],
    },
  },
  {
    // AssemblyScript's number types are all `number` to TypeScript, and its == is strict.
    files: ['solvers/kernels/*.ts'],
    extends: [tseslint.configs.disableTypeChecked],
    rules: { eqeqeq: 'off' },
  },
  { files: ['test/**/*.js'], rules: { 'no-restricted-syntax': ['error', ...HIDDEN_VALUE] } },
  { files: ['test/reports/page.system.test.js'], languageOptions: { globals: globals.browser } },
);

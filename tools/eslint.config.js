// Paths are from the repository's root, where `npm run lint` runs ESLint.
import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['web/static/vendor/', '**/*.min.js'] },
  js.configs.recommended,
  { files: ['web/**/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['tools/*.js'], languageOptions: { globals: globals.node } },
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'max-lines': ['error', 400],
      'no-console': 'error',
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: "Build nodes, so that users' text stays text.",
        })),
      ],
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
];

import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NODE = { regex: '^node:', message: 'Only the file storage may depend on Node.' };
const STORE_INSIDES = {
  regex:
    '/store/(?!(create-(core-)?store|is-store|named-store|types|drafts/current|add-ons/(methods|rearrange|edited-paths|copies))$)',
  message: 'Outside src/store, use a store through its public methods.',
};

const LAYERS = {
  regex: '/(drafts|add-ons)/',
  message: 'The engine imports no layer above it, so that a core store can leave them out.',
};
const DRAFTS = { regex: '/drafts/', message: 'Add-ons have to work without drafts.' };

const INLINE_IMPORT = {
  selector: 'TSImportType',
  message: 'Use `import type`, which the check for cycles can see.',
};

const FOLDERS = readdirSync(new URL('src', import.meta.url)).filter((name) => !name.includes('.'));

/** Lets these files import from no other folders of `src` than those named. */
const layer = (files, folders, ...patterns) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${FOLDERS.filter((name) => !folders.includes(name)).join('|')})(/|$)`,
            message: 'Imports point one way: path, then store, then everything else.',
          },
          ...patterns,
        ],
      },
    ],
  },
});

/** Keeps these files of `persist` from importing the store, or the layers named. */
const belowInPersist = (files, above, ...patterns) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `/(store|${above})/`,
            message: 'Imports point one way: storages, log, binding.',
          },
          ...patterns,
        ],
      },
    ],
  },
});

export default defineConfig(
  globalIgnores(['dist', 'coverage']),
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['src/**'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-eval': 'error',
      'no-restricted-imports': ['error', { patterns: [NODE, STORE_INSIDES] }],
      'no-restricted-syntax': ['error', INLINE_IMPORT],
    },
  },
  layer(['src/path/**'], ['path'], NODE),
  layer(['src/store/**'], ['path', 'store'], NODE, LAYERS),
  layer(['src/store/add-ons/**'], ['path', 'store'], NODE, DRAFTS),
  layer(['src/store/drafts/**', 'src/store/create-store.ts'], ['path', 'store'], NODE),
  belowInPersist(['src/persist/log/**'], 'binding', NODE),
  belowInPersist(['src/persist/storages/**'], 'binding|log', NODE),
  belowInPersist(['src/persist/storages/file*.ts'], 'binding|log'),
  { files: ['**/*.{js,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);

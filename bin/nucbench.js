#!/usr/bin/env node
// This file needs no build, so it can speak when a package manager has blocked the build of dist/.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const has = (path) => existsSync(new URL(path, root));

if (has('dist/cli/main.js')) await import('../dist/cli/main.js');
else {
  const advice = has('scripts/build.js')
    ? `Run "npm ci && npm run build" in ${fileURLToPath(root)}`
    : `The package manager skipped its "prepare" script, as it does with ignore-scripts.
Install it again with scripts allowed, as in "npm ci --allow-git=root --ignore-scripts=false".
Or install a packed file, which needs no script: see ${fileURLToPath(new URL('docs/install.md', root))}`;
  console.error(`error: nucbench has not been built. ${advice}`);
  // Exit code 1 would mean a regression.
  process.exitCode = 2;
}

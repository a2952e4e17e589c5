import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/cli.js';

const IMPORT = /\b(?:from |import |import\()'(\.[^']*)\.js'/g;

/** The cycles of imports that can be reached from `files`, those of types and `import()` included. */
function cyclesFrom(root, files) {
  const [cycles, finished] = [[], new Set()];
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    if (trail.includes(file) || finished.has(file)) return;
    for (const [, target] of readFileSync(join(root, file), 'utf8').matchAll(IMPORT)) {
      visit(join(dirname(file), `${target}.ts`), [...trail, file]);
    }
    finished.add(file);
  };
  for (const file of files) visit(file, []);
  return cycles;
}

it('finds a cycle through a type and a dynamic import', () => {
  const root = folderWith({
    'a.ts': "import type { B } from './in/b.js';",
    'in/b.ts': "await import('../a.js');",
  });
  expect(cyclesFrom(root, ['a.ts'])).toEqual(['a.ts → in/b.ts → a.ts']);
});

it('finds no cycle in the source', () => {
  const { include } = JSON.parse(readFileSync(join(ROOT, 'tsconfig.json'), 'utf8'));
  const files = include
    .flatMap((path) =>
      path.endsWith('.ts')
        ? path
        : readdirSync(join(ROOT, path), { recursive: true }).map((name) => join(path, name)),
    )
    .filter((path) => path.endsWith('.ts'));
  expect(files.length).toBeGreaterThan(200);
  expect(cyclesFrom(ROOT, files)).toEqual([]);
});

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

const FOLDER = join(import.meta.dirname, '../../solvers');

function importsOf(file) {
  const found = readFileSync(join(FOLDER, file), 'utf8').matchAll(/ from '(\.[^']*)\.js'/g);
  return Array.from(found, ([, target]) => join(dirname(file), `${target}.ts`));
}

it('has no circle of imports in solvers/, not even of types', () => {
  const finished = new Set();
  const visit = (file, trail) => {
    expect(trail).not.toContain(file);
    if (finished.has(file)) return;
    for (const target of importsOf(file)) visit(target, [...trail, file]);
    finished.add(file);
  };
  for (const file of readdirSync(FOLDER, { recursive: true })) {
    if (file.endsWith('.ts')) visit(file, []);
  }
  expect(finished.size).toBeGreaterThan(50);
});

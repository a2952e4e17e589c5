import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../support/cli.js';

const read = (name) => parse(readFileSync(join(ROOT, name), 'utf8'));

it('cites the package as it is now', () => {
  const { name, description, version, license } = read('package.json');
  expect(read('CITATION.cff')).toMatchObject({
    title: name,
    abstract: description,
    version,
    license,
  });
});

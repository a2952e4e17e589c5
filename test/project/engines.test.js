import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { expect, it } from 'vitest';
import { ROOT } from '../support/cli.js';

const json = (name) => JSON.parse(readFileSync(join(ROOT, name), 'utf8'));
const { engines } = json('package.json');
const { packages } = json('package-lock.json');

it('promises just the versions of Node that every runtime dependency accepts', () => {
  const needs = Object.entries(packages)
    .filter(([path, { dev, engines }]) => path && !dev && engines?.node)
    .map(([, { engines }]) => engines.node);
  const versions = Array.from({ length: 40 * 40 }, (_, k) => `${Math.floor(k / 40)}.${k % 40}.0`);
  expect(versions.filter((version) => semver.satisfies(version, engines.node))).toEqual(
    versions.filter((version) => needs.every((range) => semver.satisfies(version, range))),
  );
  expect(packages[''].engines).toEqual(engines);
});

it('has a lock that names no registry, and no runtime dependency under the GPL', () => {
  const entries = Object.values(packages);
  expect(entries.filter(({ resolved }) => resolved)).toEqual([]);
  expect(entries.filter(({ dev, license = '' }) => !dev && /GPL/.test(license))).toEqual([]);
});

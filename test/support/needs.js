// Conditions for skipping, each of which says why.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { findProgram } from '#dist/solvers/external/inspect.js';
import { ROOT } from './cli.js';

export const SHARED = join(ROOT, '../shared');

export function skipBecause(reason) {
  console.warn(`skipping some tests: ${reason}`);
  return true;
}

/** In CI nothing that Debian has may be missing, so the tests run, and fail. */
export function lacks(program, debianPackage, present = findProgram(program)) {
  return (
    !present && !process.env.CI && skipBecause(`${program} is missing (Debian: ${debianPackage})`)
  );
}

/** Debian's modules belong to its own interpreter, which need not be the first on the path. */
export const PYTHON = ['/usr/bin/python3', 'python3'].find(
  (path) =>
    !execaSync(path, ['-c', 'import importlib.util as u; assert u.find_spec("numpy")'], {
      reject: false,
    }).failed,
);

export function lacksNumpy() {
  return lacks('numpy', 'python3-numpy', PYTHON ?? false);
}

export function lacksShared() {
  return !existsSync(join(SHARED, 'data/optima.json')) && skipBecause('../shared is absent');
}

export function lacksNewestNode() {
  return !process.env.NEWEST_NODE && skipBecause('NEWEST_NODE is not set');
}

export function lacksSdpt3() {
  return !process.env.SDPT3_PATH && skipBecause('SDPT3_PATH is not set');
}

export function lacksSedumi() {
  return !process.env.SEDUMI_PATH && skipBecause('SEDUMI_PATH is not set');
}

export function sharedFiles(name) {
  return {
    predictors: join(SHARED, `data/${name}.predictors.csv`),
    responses: join(SHARED, `data/${name}.responses.csv`),
  };
}

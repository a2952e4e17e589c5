// Temporary folders, which last as long as the file of tests that asked for them.
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folders = [];

export function newFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'nb-test-')));
  return folders.at(-1);
}

/** Removing a large folder synchronously can take so long that Vitest takes its worker for dead. */
export function removeFolders() {
  const remove = (folder) => rm(folder, { recursive: true, force: true });
  return Promise.all(folders.splice(0).map(remove));
}

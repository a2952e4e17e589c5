// What the copies that link-plugin.ts makes need as they run. This is part of a measured process, so
// it loads the linker only for a plug-in that computes the name of a module.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';

interface Linker {
  linkImport(specifier: string, parent: string, cache: string): Promise<string>;
  resolveImport(specifier: string, parent: string): string;
}

function linker(): Linker {
  // import.meta.resolve must answer at once, so this cannot be an import().
  return createRequire(import.meta.url)('./link-plugin.js') as Linker;
}

export function copyPath(cache: string, path: string): string {
  return join(cache, `${path}.mjs`);
}

/** Gives a copy the `import.meta` of its original at `url`, and returns that module's `import()`. */
export function adopt(
  meta: ImportMeta,
  url: string,
  cache: string,
): (specifier: unknown, options?: ImportCallOptions) => Promise<unknown> {
  const filename = fileURLToPath(url);
  const resolve = (specifier: string): string => linker().resolveImport(specifier, url);
  Object.assign(meta, { url, filename, dirname: dirname(filename), resolve });
  return async (specifier, options) =>
    import(await linker().linkImport(String(specifier), url, cache), options) as Promise<unknown>;
}

/** Runs a CommonJS plug-in with the variables in `extra` in scope, and returns its exports. */
export function runCommonJs(code: string, { url }: ImportMeta, extra: object): unknown {
  const filename = fileURLToPath(url);
  const module = { exports: {} };
  const scope = {
    ...extra,
    module,
    exports: module.exports,
    require: createRequire(url),
    __filename: filename,
    __dirname: dirname(filename),
  };
  compileFunction(code, Object.keys(scope), { filename }).apply(
    module.exports,
    Object.values(scope),
  );
  return module.exports;
}

// Makes a plug-in loadable by plain Node, whatever package.json or tsconfig.json lies beside it.
// ts-node compiles its TypeScript, and each of its own modules is copied with its imports turned into
// absolute URLs. Module hooks would do this as it loads, but on Node 20 they need a thread, whose
// memory would be counted as the solver's.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import Module, { createRequire, isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type ImportSpecifier, parse } from 'es-module-lexer/js';
import { resolve } from 'import-meta-resolve';
import type { Service } from 'ts-node';
import { copyPath } from './linked-module.js';

const TYPESCRIPT = /\.m?ts$/;
const RUNTIME = JSON.stringify(new URL('./linked-module.js', import.meta.url).href);
/** The name under which a copy has the function that stands in for `import()`. */
const IMPORT = '__nucbenchImport';

let compiler: Service | undefined;

/** Other processes may be loading the same file. */
function writeWhole(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}

/** Compiled text is kept, so that only the first process to need it loads the compiler. */
async function javaScriptOf(path: string, cache: string): Promise<string> {
  const source = readFileSync(path, 'utf8');
  if (!TYPESCRIPT.test(path)) return source;
  const cached = join(cache, `${createHash('sha256').update(source).digest('hex')}.js`);
  if (existsSync(cached)) return readFileSync(cached, 'utf8');
  compiler ??= (await import('ts-node')).create({
    transpileOnly: true,
    skipProject: true,
    pretty: false,
    compiler: createRequire(import.meta.url).resolve('typescript'),
    compilerOptions: { module: 'esnext', moduleResolution: 'bundler', target: 'es2022' },
  });
  const code = compiler.compile(source, path);
  writeWhole(cached, code);
  return code;
}

/** Yarn's Plug'n'Play has no node_modules, and adds this to Node's own module. */
interface PlugAndPlay {
  findPnpApi?(path: string): {
    resolveRequest(name: string, from: string, how: { conditions: Set<string> }): string;
  } | null;
}

function resolveWithYarn(specifier: string, parent: string): string | undefined {
  if (/^(\.|\/|#|\w+:)/.test(specifier) || isBuiltin(specifier)) return undefined;
  const from = fileURLToPath(parent);
  const path = (Module as PlugAndPlay)
    .findPnpApi?.(from)
    ?.resolveRequest(specifier, from, { conditions: new Set(['node', 'import']) });
  return path && pathToFileURL(path).href;
}

/** As Node resolves it, except that "./helper.js" and "./helper" may mean helper.ts. */
export function resolveImport(specifier: string, parent: string): string {
  const guesses = [
    specifier,
    specifier.replace(/\.(m?)js$/, '.$1ts'),
    ...['.ts', '.js', '/index.ts'].map((ending) => specifier + ending),
  ];
  const isFile = (guess: string): boolean =>
    /\.\w+$/.test(guess) && existsSync(new URL(guess, parent));
  const meant = (specifier.startsWith('.') && guesses.find(isFile)) || specifier;
  return resolveWithYarn(meant, parent) ?? resolve(meant, parent);
}

/** Nothing if the lexer cannot read it. Node then gives the better message. */
function lex(code: string): { imports: readonly ImportSpecifier[]; isModule: boolean } | undefined {
  try {
    const [imports, , , isModule] = parse(code);
    return { imports, isModule };
  } catch {
    return undefined;
  }
}

class Linker {
  private readonly copied = new Set<string>();

  constructor(private readonly cache: string) {}

  /** The URL from which Node can load what `specifier` means in the module `parent`. */
  async link(specifier: string, parent: string, isEntry = false): Promise<string> {
    const url = new URL(resolveImport(specifier, parent));
    if (url.protocol !== 'file:') return url.href;
    const path = fileURLToPath(url);
    if (!existsSync(path)) {
      throw new Error(`cannot find ${path}, which ${fileURLToPath(parent)} imports`);
    }
    // Packages are left to Node, unless they are written in TypeScript.
    const isOwn = /^(\.|\/|file:|#)/.test(specifier) && /\.[cm]?js$/.test(path);
    if (!isOwn && !TYPESCRIPT.test(path)) return url.href;
    if (!this.copied.has(path) && !(await this.copy(path, isEntry))) return url.href;
    return pathToFileURL(copyPath(this.cache, path)).href + url.search + url.hash;
  }

  /** Returns false for a file that Node is to load from where it is. */
  private async copy(path: string, isEntry: boolean): Promise<boolean> {
    const code = (await javaScriptOf(path, this.cache)).replace(/^\uFEFF?#!/, '//');
    const lexed = lex(code);
    if (!lexed) return false;
    const isModule = lexed.isModule || /\.(m?ts|mjs)$/.test(path);
    if (!isModule && !isEntry) return false;

    this.copied.add(path);
    // V8 ignores a sourceURL that has a quote in it.
    const url = pathToFileURL(path).href.replaceAll("'", '%27');
    const body = await this.withLinkedImports(code, lexed.imports, url, isModule);
    const place = `import.meta, ${JSON.stringify(url)}, ${JSON.stringify(this.cache)}`;
    // The prelude shares the first line, and sourceURL names the original, so that stack traces and
    // the list of loaded files point to the user's own file.
    const prelude = `import * as __nucbench from ${RUNTIME}; const ${IMPORT} = __nucbench.adopt(${place});`;
    const rest = isModule
      ? body
      : `export default __nucbench.runCommonJs(${JSON.stringify(body)}, import.meta, { ${IMPORT} });`;
    writeWhole(copyPath(this.cache, path), `${prelude}${rest}\n//# sourceURL=${url}\n`);
    return true;
  }

  private async withLinkedImports(
    code: string,
    imports: readonly ImportSpecifier[],
    parent: string,
    isModule: boolean,
  ): Promise<string> {
    const edits: [start: number, end: number, text: string][] = [];
    for (const { n: specifier, s: start, e: end, ss: keyword, d: parenthesis } of imports) {
      if (parenthesis === -1) {
        edits.push([start - 1, end + 1, JSON.stringify(await this.link(specifier!, parent))]);
      } else if (parenthesis >= 0) {
        // An import() that is computed, or that fails, is left until the plug-in really calls it.
        const url = specifier && (await this.link(specifier, parent).catch(() => undefined));
        if (url && isModule) edits.push([start, end, JSON.stringify(url)]);
        else edits.push([keyword, keyword + 'import'.length, IMPORT]);
      }
    }
    return edits
      .sort(([a], [b]) => b - a)
      .reduce((text, [start, end, put]) => text.slice(0, start) + put + text.slice(end), code);
  }
}

/** Copies the module that `specifier` names, and all that it imports. Returns the URL to load. */
export function linkImport(specifier: string, parent: string, cache: string): Promise<string> {
  return new Linker(cache).link(specifier, parent);
}

export function linkPlugin(path: string, cache: string): Promise<string> {
  const url = pathToFileURL(path).href;
  return new Linker(cache).link(url, url, true);
}

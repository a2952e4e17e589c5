// Module hooks that load .ts plug-ins from any folder, whatever package.json or tsconfig.json is
// there. Compiled text is cached, so that the compiler never counts towards a measured run's memory.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire, type InitializeHook, type LoadHook, type ResolveHook } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Service } from 'ts-node';
import { hasModuleSyntax } from './module-syntax.js';

let cacheFolder: string;
let compiler: Service | undefined;

export const initialize: InitializeHook<string> = (folder) => {
  cacheFolder = folder;
};

async function compile(path: string, source: string): Promise<string> {
  const cached = join(cacheFolder, `${createHash('sha256').update(source).digest('hex')}.js`);
  if (existsSync(cached)) return readFileSync(cached, 'utf8');
  compiler ??= (await import('ts-node')).create({
    transpileOnly: true,
    skipProject: true,
    pretty: false,
    compiler: createRequire(import.meta.url).resolve('typescript'),
    compilerOptions: { module: 'esnext', moduleResolution: 'bundler', target: 'es2022' },
  });
  const code = compiler.compile(source, path);
  mkdirSync(cacheFolder, { recursive: true });
  writeFileSync(cached, code);
  return code;
}

/** TypeScript sources import "./helper.js" or "./helper" and mean helper.ts. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!specifier.startsWith('.') || !context.parentURL) throw error;
    const guesses = [
      specifier.replace(/\.(m?)js$/, '.$1ts'),
      `${specifier}.ts`,
      `${specifier}.js`,
      `${specifier}/index.ts`,
    ];
    const found = guesses.find(
      (guess) => guess !== specifier && existsSync(new URL(guess, context.parentURL)),
    );
    if (!found) throw error;
    return next(found, context);
  }
};

export const load: LoadHook = async (url, context, next) => {
  const path = url.startsWith('file:') ? fileURLToPath(url) : '';
  if (/\.m?ts$/.test(path)) {
    return {
      format: 'module',
      source: await compile(path, readFileSync(path, 'utf8')),
      shortCircuit: true,
    };
  }
  if (path.endsWith('.js') && !path.includes('node_modules')) {
    const source = readFileSync(path, 'utf8');
    if (hasModuleSyntax(source)) return { format: 'module', source, shortCircuit: true };
  }
  return next(url, context);
};

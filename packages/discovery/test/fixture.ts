import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createExecutor, discover, type PoolSettings } from '@sinter/discovery';
import type { Image } from '@sinter/image';
import type { AnnotatedType, DiscoverySettings, TypeDeclaration, TypeRef } from '@sinter/model';

export type Files = Record<string, string | Buffer | object>;

export const POOL: PoolSettings = {
  threadPoolType: 'AUTO',
  threadPoolSize: 2,
  threadPoolKeepAliveTime: 60,
  threadPoolDebug: false,
  concurrentDeployment: true,
  preloaderThreadPoolSize: 1,
};
export const SETTINGS: DiscoverySettings = {
  mode: 'annotated',
  include: [],
  exclude: [],
  cache: 'node_modules/.cache/sinter',
};
export const ENTRY: string = new URL('../dist/index.js', import.meta.url).href;

/** A temporary project, which is removed when the test ends. Objects are written as JSON. */
export class Fixture {
  readonly root: string;

  constructor(files: Files, suffix = '') {
    this.root = realpathSync(mkdtempSync(join(tmpdir(), `sinter-fixture-${suffix}`)));
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true }));
    this.write({
      'package.json': { name: 'app', type: 'module' },
      'tsconfig.json': { compilerOptions: { rootDir: 'src', outDir: 'dist' }, include: ['src'] },
      ...files,
    });
  }

  path(file: string): string {
    return join(this.root, file);
  }

  write(files: Files): void {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(file)), { recursive: true });
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      writeFileSync(this.path(file), isRaw ? content : JSON.stringify(content));
    }
  }

  remove(file: string): void {
    rmSync(this.path(file), { recursive: true, force: true });
  }

  link(file: string, target: string): void {
    mkdirSync(dirname(this.path(file)), { recursive: true });
    symlinkSync(this.path(target), this.path(file));
  }

  discover(settings: Partial<DiscoverySettings> = {}): Promise<Image> {
    return discover(this.root, { ...SETTINGS, ...settings }, createExecutor(POOL));
  }

  /** An ES module that has `discovery`, `executor` and `sinter` in scope where `after` runs. */
  script(pool: Partial<PoolSettings>, after: string): string {
    return `const sinter = await import(${JSON.stringify(ENTRY)});
      const executor = sinter.createExecutor(${JSON.stringify({ ...POOL, ...pool })});
      const discovery = await sinter.discover(${JSON.stringify(this.root)}, ${JSON.stringify(SETTINGS)}, executor);
      ${after}`;
  }

  run(script: string, flags: string[] = [], env: NodeJS.ProcessEnv = {}): SpawnSyncReturns<string> {
    const args = [...flags, '--input-type=module', '--eval', script];
    return spawnSync(process.execPath, args, {
      encoding: 'utf8',
      timeout: 30_000,
      env: { ...process.env, ...env },
    });
  }
}

/** Waits until what was just written is too old to be mistaken for a write in the same clock tick. */
export function settle(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 40));
}

export function typeIn({ modules }: Image, name: string): TypeDeclaration {
  const found = modules.flatMap(({ types }) => types ?? []).find((type) => type.name === name);
  if (!found) throw new Error(`No type is called ${name}.`);
  return found;
}

export function classIn(discovery: Image, name: string): AnnotatedType {
  return typeIn(discovery, name) as AnnotatedType;
}

export function filesIn({ modules }: Image): string[] {
  return modules.map(({ file }) => file);
}

/** A type with its full ids, less the `app:src/` that most start with. */
export function show(type: TypeRef | undefined): string | undefined {
  if (!type) return undefined;
  if (type.invalid !== undefined) return `invalid(${type.id})`;
  if (type.variable) return type.constraint ? `?${type.id} extends ${show(type.constraint)}` : `?${type.id}`;
  const id = type.byName ? `'${type.id}'` : type.id.replace('app:src/', '');
  return type.args ? `${id}<${type.args.map(show).join(', ')}>` : id;
}

/** The types of a class's constructor parameters. */
export function parametersOf(discovery: Image, name: string): (string | undefined)[] {
  return classIn(discovery, name).parameters!.map(({ type }) => show(type));
}

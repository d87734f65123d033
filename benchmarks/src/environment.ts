import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';

export interface Environment {
  readonly date: string;
  readonly node: string;
  readonly platform: string;
  readonly cpu: string;
  readonly cores: number;
  readonly memoryGiB: number;
  readonly versions: Readonly<Record<string, string | undefined>>;
}

interface Lockfile {
  readonly version: string;
  readonly packages: Record<string, { version?: string; devDependencies?: Record<string, string> }>;
}

export function describeEnvironment(): Environment {
  // From the lockfile, because several peers do not export their package.json.
  const lockfile = readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8');
  const { version, packages } = JSON.parse(lockfile) as Lockfile;
  const versions: Record<string, string | undefined> = { 'sinter-di': version };
  for (const name of [
    'typescript',
    'esbuild',
    'fastify',
    ...Object.keys(packages['benchmarks']?.devDependencies ?? {}),
  ]) {
    if (name === 'tools' || name.startsWith('@types/')) continue;
    versions[name] = (
      packages[`benchmarks/node_modules/${name}`] ?? packages[`node_modules/${name}`]
    )?.version;
  }
  return {
    date: new Date().toISOString().slice(0, 10),
    node: process.version,
    platform: `${process.platform} ${process.arch}`,
    cpu: cpus()[0]?.model ?? 'unknown',
    cores: availableParallelism(),
    memoryGiB: Math.round(totalmem() / 2 ** 30),
    versions,
  };
}

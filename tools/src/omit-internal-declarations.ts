// Lists in `packages/.npmignore` the declaration files that no public entry point reaches, so that npm does not pack
// them. They stay on disk, because the packages are compiled against each other's declarations.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { REPOSITORY } from './repository.js';

const PACKAGES = join(REPOSITORY, 'packages');
const RELATIVE_IMPORT = /\b(?:from |import[ (])['"](\.[^'"]+)\.js['"]/g;

function publicDeclarations(): string[] {
  const { exports } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8')) as {
    exports: Record<string, { default?: { types: string } }>;
  };
  return Object.values(exports)
    .flatMap((entry) => entry.default?.types ?? [])
    .map((path) => join(REPOSITORY, path));
}

function reachedFrom(entries: readonly string[]): Set<string> {
  const reached = new Set(entries);
  for (const path of reached) {
    for (const [, specifier] of readFileSync(path, 'utf8').matchAll(RELATIVE_IMPORT)) {
      const target = join(dirname(path), `${specifier}.d.ts`);
      // An example in a comment may import a file that does not exist.
      if (existsSync(target)) reached.add(target);
    }
  }
  return reached;
}

function allDeclarations(): string[] {
  return readdirSync(PACKAGES)
    .map((name) => join(PACKAGES, name, 'dist'))
    .filter((dist) => existsSync(dist))
    .flatMap((dist) =>
      readdirSync(dist, { recursive: true, encoding: 'utf8' }).map((file) => join(dist, file)),
    )
    .filter((path) => path.endsWith('.d.ts'));
}

const reached = reachedFrom(publicDeclarations());
const patterns = allDeclarations()
  .filter((path) => !reached.has(path))
  .map((path) => `/${relative(PACKAGES, path).replaceAll('\\', '/')}\n`);
writeFileSync(join(PACKAGES, '.npmignore'), `# Written by "npm run build".\n${patterns.join('')}`);

// Installs the realistic app's packages, and writes and compiles the app beside them.
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from 'tools/command';
import { renderManifests } from 'tools/generator';
import { writeProject } from 'tools/project';
import { nodeOf, REPOSITORY, transpile } from '../node.js';
import { WORK_DIRECTORY } from '../workshop.js';
import { NEST_PACKAGES, renderSources, routeOf, SERVER_PACKAGES, type Framework } from './frameworks.js';
import { planServices } from './services.js';

export interface Project {
  readonly directory: string;
  readonly framework: Framework;
  /** The path of the Node that builds and runs the app. */
  readonly node: string;
  /** The health check, then the route whose first request is timed, then the others. */
  readonly routes: readonly string[];
}

export const NODE_MAJOR = 24;

/** Writes the project afresh, so that no build or cache of an earlier Sinter is left in it. */
export function createProject(framework: Framework, isTiny: boolean): Project {
  const blueprint = planServices(isTiny);
  const home = join(WORK_DIRECTORY, isTiny ? 'packages-tiny' : 'packages-full');
  install(home, [...blueprint.dependencies, ...SERVER_PACKAGES, ...NEST_PACKAGES]);

  const directory = join(home, framework);
  const isNest = framework === 'nestjs';
  const own = [...blueprint.dependencies, ...SERVER_PACKAGES, ...(isNest ? NEST_PACKAGES : ['sinter-di@*'])];
  rmSync(directory, { recursive: true, force: true });
  writeProject(directory, {
    ...renderManifests({
      name: framework,
      packages: own.map(nameOf),
      compilerOptions: isNest ? { experimentalDecorators: true, emitDecoratorMetadata: true } : {},
    }),
    ...renderSources(framework, blueprint),
  });
  mkdirSync(join(directory, 'node_modules'));
  if (!isNest) symlinkSync(REPOSITORY, join(directory, 'node_modules/sinter-di'), 'junction');
  transpile(directory);
  const node = nodeOf(isTiny ? undefined : NODE_MAJOR);
  return { directory, framework, node, routes: blueprint.features.map(routeOf) };
}

function nameOf(dependency: string): string {
  return dependency.slice(0, dependency.lastIndexOf('@'));
}

function install(home: string, dependencies: readonly string[]): void {
  if (dependencies.every((each) => existsSync(join(home, 'node_modules', nameOf(each))))) return;
  writeProject(home, { 'package.json': '{ "private": true }' });
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--legacy-peer-deps'];
  runCommand(home, 'npm', ['install', ...flags, ...dependencies]);
}

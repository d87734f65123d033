import { SinterError } from '#api';
import { discover, settledExclusions, type Discovery } from '#discovery';
import { type SourceModule } from '#model';
import { Findings } from '#resolution';
import { configure, deploymentError, discoverySettings, executorFor, type Settings } from '#boot';
import type { PluginOptions } from './options.js';

/** A project as a bundle has to see it: with the files that only some environments exclude. */
export interface Project {
  readonly root: string;
  readonly settings: Settings;
  readonly discovery: Discovery;
  /** The scanned module that a bundler's file is the source or the build of. */
  moduleAt(path: string): SourceModule | undefined;
}

/** Undefined with `discovery: false`. `start` is any path in the project. */
export async function readProject(start: string, options: PluginOptions): Promise<Project | undefined> {
  const findings = new Findings();
  const { root, settings } = await configure({ root: options.root ?? start }, findings);
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root);
  if (root === undefined) return undefined;
  const executor = executorFor(settings);
  const exclude = settledExclusions(root, settings['discovery.exclude']);
  // An entry that a compiler wrote shows which tsconfig the build has come from.
  const build = /\.[cm]?js$/.test(start) ? { running: start } : undefined;
  const wanted = {
    ...discoverySettings(settings),
    build,
    exclude,
    detailed: options.keepAll,
    needsSources: true,
  };
  const discovery = await discover(root, wanted, executor).finally(() => executor.close());
  const byFile = new Map(discovery.modules.map((module) => [module.file, module]));
  return {
    root,
    settings,
    discovery,
    moduleAt: (path) => byFile.get(discovery.layout.locate(path)?.file ?? ''),
  };
}

export async function requireProject(start: string, options: PluginOptions): Promise<Project> {
  const project = await readProject(start, options);
  if (project) return project;
  throw new SinterError(
    'invalid-configuration',
    'discovery is false, so there is nothing to plan a bundle from.\nRemove that setting from sinter.config.json and the environment.',
  );
}

/** The file that the program's own imports of a scanned file lead to. */
export function codePath(
  { discovery: { layout } }: Project,
  file: string,
  runs: 'source' | 'output',
): string {
  const archive = layout.archiveOf?.(file);
  const isSource = archive
    ? archive.runsSource === 'exports' || (archive.runsSource === 'paths' && runs === 'source')
    : runs === 'source';
  return (isSource ? undefined : layout.outputPath(file)) ?? layout.sourcePath(file);
}

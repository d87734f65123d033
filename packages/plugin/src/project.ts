import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { discover, settledExclusions, type Discovery } from '#discovery';
import { hasExtension, type SourceModule } from '#model';
import { Findings } from '#resolution';
import { configure, deploymentError, discoverySettings, executorFor, type Settings } from '#boot';
import type { PluginOptions } from './options.js';

/** A project as a bundle has to see it: with the files that only some environments exclude. */
export interface Project {
  readonly root: string;
  readonly settings: Settings;
  readonly discovery: Discovery;
  readonly hasExtensions: boolean;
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
  const wanted = { ...discoverySettings(settings), exclude, detailed: options.keepAll, needsSources: true };
  const discovery = await discover(root, wanted, executor).finally(() => executor.close());
  const byFile = new Map(discovery.modules.map((module) => [module.file, module]));
  return {
    root,
    settings,
    discovery,
    hasExtensions: discovery.modules.some(hasExtension),
    moduleAt: (path) => byFile.get(discovery.layout.locate(path)?.file ?? ''),
  };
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

/** The real paths of those entry points that are files, from any form of a bundler's input option. */
export function entryPaths(input: unknown, directory: string): string[] {
  if (typeof input === 'object' && input !== null)
    return Object.values(input).flatMap((each) => entryPaths(each, directory));
  if (typeof input !== 'string') return [];
  const path = resolve(directory, input);
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? [realpathSync.native(path)] : [];
}

import { SinterError } from '#api';
import { discover, settledExclusions } from '#discovery';
import type { Image } from '#image';
import { type SourceModule } from '#model';
import { Findings } from '#resolution';
import {
  configure,
  deploymentError,
  discoverySettings,
  executorFor,
  type Configured,
  type Form,
} from '#boot';
import { JAVASCRIPT } from '../code/file-kinds.js';
import type { PluginOptions } from './options.js';

/** A project as a bundle has to see it: with the files that only some environments exclude. */
export interface Project extends Configured {
  readonly root: string;
  /** The sources, or the build that the bundler's entry belongs to, which may have a tsconfig of its own. */
  readonly form: Form;
  readonly image: Image;
  /** The scanned module that a bundler's file is the source or the build of. */
  moduleAt(path: string): SourceModule | undefined;
}

/** Undefined with `discovery: false`. `start` is any path in the project. */
export async function readProject(start: string, options: PluginOptions): Promise<Project | undefined> {
  const findings = new Findings();
  const configured = await configure({ root: options.root ?? start }, findings);
  const { root, settings } = configured;
  if (findings.problems.length > 0) throw deploymentError(findings.problems, root);
  if (root === undefined) return undefined;
  const executor = executorFor(configured);
  const exclude = settledExclusions(root, settings['discovery.exclude']);
  // An entry that a compiler wrote shows which tsconfig the build has come from.
  const build = JAVASCRIPT.test(start) ? { running: start } : undefined;
  const wanted = {
    ...discoverySettings(settings),
    build,
    exclude,
    detailed: options.keepAll,
    needsSources: true,
  };
  const image = await discover(root, wanted, executor).finally(() => executor.close());
  const byFile = new Map(image.modules.map((module) => [module.file, module]));
  return {
    ...configured,
    root,
    form: { build },
    image,
    moduleAt: (path) => byFile.get(image.layout.locate(path)?.file ?? ''),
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
export function codePath({ image: { layout } }: Project, file: string, runs: 'source' | 'output'): string {
  const archive = layout.archiveOf?.(file);
  const isSource = archive
    ? archive.runsSource === 'exports' || (archive.runsSource === 'paths' && runs === 'source')
    : runs === 'source';
  return (isSource ? undefined : layout.outputPath(file)) ?? layout.sourcePath(file);
}

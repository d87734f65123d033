// What a build cannot carry along, and so warns of.
import { relative } from 'node:path';
import { sourceLine } from '#compiling';
import { problem, SINTER, type Problem } from '#model';
import { slashed } from '../slashed.js';
import type { BuiltModule, Sources } from './module-graph.js';

export function findLooseEnds(
  modules: Iterable<BuiltModule>,
  { root, resolver, externals }: Sources,
  home: string,
): Problem[] {
  const warnings = externals.unmatched.map((pattern) =>
    problem(
      'incomplete-build',
      `--external ${pattern} matches no package that the app imports, or only archives, which are always built in.\nCorrect the name, or remove it.`,
    ),
  );
  const packages = new Set<string>();
  for (const { path, module } of modules) {
    const { computedAt, locatesItself, map } = module;
    if (computedAt === undefined && !locatesItself) continue;
    const { name, directory } = resolver.packageOf(path);
    if (directory !== home) packages.add(name);
    else if (computedAt !== undefined) {
      const message =
        'This module is loaded by a computed name, so the build does not hold it.\nName each possible module in a literal import(), or ship the files beside the build.';
      warnings.push(
        problem('incomplete-build', message, {
          file: slashed(relative(root, path)),
          line: sourceLine(map, computedAt),
        }),
      );
    }
  }
  packages.delete(SINTER);
  if (packages.size > 0) {
    const message = `These packages are built in, but may load or read files beside their code: ${[...packages].sort().join(', ')}.\nIf one fails without node_modules, name it with --external.`;
    warnings.push(problem('incomplete-build', message));
  }
  return warnings;
}

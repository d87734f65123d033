// A tracer patches packages as Node loads them, so neither it nor they can be built in.
import { readFileSync } from 'node:fs';
import type { CodeResolver, PackageInfo } from '#discovery';
import { JAVASCRIPT, packageNameOf, slashedRelative } from '../code/file-kinds.js';
import { dependencyNames } from './dependencies.js';
import { listFiles } from '../code/list-files.js';

/** The libraries through which OpenTelemetry, Sentry, Datadog, New Relic and Elastic hook into Node's loader. */
const HOOKS = /^(?:(?:require|import)-in-the-middle|@opentelemetry\/instrumentation)$|^@apm-js-collab\//;
/** Where a tracer's code names a module to patch. */
const NAMES_A_MODULE =
  /(?:Definition\w*\(|Hook\)?\(\s*\[|(?:name|module|component|importPath|package)\w*["']?\s*[:=])\s*["'`]([@\w][\w./-]*)["'`]/gi;
/** Some tracers name a file or directory after each package that they patch. */
const NAMED_AFTER_A_MODULE =
  /(?:^|\/)(?:instrumentations?|subscribers|modules)\/((?:@[^/]+\/)?[^/]+?)(?:\.js$|\/)/g;

/** Whether the package uses one of the hook libraries. The last of those is mostly bundled into its user. */
export function hooksIntoLoading(info: PackageInfo): boolean {
  return (
    dependencyNames(info, ['dependencies']).some((name) => HOOKS.test(name)) ||
    dependencyNames(info, ['devDependencies']).some((name) => name.startsWith('@apm-js-collab/'))
  );
}

/** The package, if it hooks into loading, and those of its own dependencies that do. */
export function tracersIn(info: PackageInfo, resolver: CodeResolver): PackageInfo[] {
  const scope = /^@[^/]+\//.exec(info.name)?.[0];
  // A dependency from another maker would make a tracer of each framework that can be traced.
  const parts = dependencyNames(info, ['dependencies'])
    .filter((name) => scope !== undefined && name.startsWith(scope))
    .flatMap((name) => resolver.findPackage(info.directory, name) ?? []);
  return [info, ...parts].filter(hooksIntoLoading);
}

/** The names of the packages that a tracer's code mentions as ones to patch. */
export function tracedBy(tracer: PackageInfo): string[] {
  const own = new Set(dependencyNames(tracer, ['dependencies']));
  const names = listFiles(tracer.directory)
    .filter((path) => JAVASCRIPT.test(path))
    .flatMap((path) => [
      ...readFileSync(path, 'latin1').matchAll(NAMES_A_MODULE),
      ...slashedRelative(tracer.directory, path).matchAll(NAMED_AFTER_A_MODULE),
    ])
    .flatMap(([, specifier]) => packageNameOf(specifier!) ?? []);
  return [...new Set(names)].filter((name) => !own.has(name));
}

// Gathers all that a built directory has to hold.
import { join } from 'node:path';
import { SinterError } from '#api';
import { deploymentError } from '#boot';
import { problem, SINTER, type Problem } from '#model';
import { isInstalled } from '../code/file-kinds.js';
import type { Modules } from '../link/modules.js';
import type { ShippedFile } from '../plan/plan.js';
import type { Asset } from './assets.js';
import { CarriedFiles } from './carried-files.js';
import type { Externals } from './externals.js';
import { NameFollower } from './follow-names.js';
import { PathFollower } from './follow-paths.js';
import { isBuiltModule, ModuleGraph, type BuiltModule, type Link } from './module-graph.js';
import type { Places } from './places.js';

export interface CollectRequest {
  readonly modules: Modules;
  readonly places: Places;
  readonly externals: Externals;
  readonly out: string;
  /** The entry points of the command line, and then those of the settings. */
  readonly entries: readonly string[];
  readonly assets: readonly Asset[];
  /** The files that the container has to be able to load. Absent until the app is known to have a container. */
  readonly beans?: readonly ShippedFile[] | undefined;
  /** Gives up as soon as the app turns out to use Sinter, since that changes how its modules are compiled. */
  readonly stopsAtSinter?: boolean;
}

export interface App {
  readonly graph: ModuleGraph;
  readonly entries: readonly BuiltModule[];
  /** Sinter's main module and that of its marks, and the module of each file that has beans. */
  readonly container:
    | { readonly sinter: readonly Link[]; readonly beans: ReadonlyMap<string, BuiltModule> }
    | undefined;
  readonly carried: CarriedFiles;
  readonly named: NameFollower['named'];
  readonly relatives: NameFollower['relatives'];
  readonly fromOutside: PathFollower['fromOutside'];
  readonly warnings: readonly Problem[];
}

/** Undefined if it has stopped at Sinter. Throws a `DeploymentError` if a module that the app needs has a problem. */
export function collect(request: CollectRequest): App | undefined {
  const { modules, places, externals } = request;
  const graph = new ModuleGraph(modules, externals);
  const carried = new CarriedFiles(graph, modules, places);
  const warnings: Problem[] = [];
  const paths = new PathFollower({ ...request, carried, warn: (warning) => warnings.push(warning) });
  const names = new NameFollower({ ...request, graph, carried });

  const sinter = request.beans
    ? [SINTER, `${SINTER}/plugin/marks`].map((specifier) => sinterModule(graph, modules.root, specifier))
    : [];
  const entries = request.entries.map((path) => graph.add(path));
  const beans = new Map(
    request.beans?.map(({ file, path }) => [file, graph.add(modules.inRunningForm(path))]),
  );
  for (const path of request.entries) carried.want(path, 'run');
  for (const { path, place } of request.assets) carried.want(path, 'read', place);
  for (let linked: BuiltModule[]; (linked = linkAll(graph, request.stopsAtSinter)).length > 0;) {
    if (request.stopsAtSinter && graph.usesSinter) return undefined;
    // Sinter's own files serve its tools, which a built app does not run.
    const others = linked.filter(({ path }) => modules.resolver.packageOf(path).name !== SINTER);
    paths.follow(others);
    names.follow(others);
    carried.buildInCode();
  }
  if (externals.takeChanged()) return collect(request);
  for (const path of graph.otherFiles) carried.want(path, 'copy');

  const problems = graph.problemsFrom([...sinter, ...entries, ...beans.values()]);
  if (problems.length > 0) throw deploymentError(problems, modules.root);
  for (const each of graph.modules.values())
    if (!paths.reachCode.has(each)) warnings.push(...unexplainedLoads(each, modules));
  return {
    graph,
    entries: entries.filter(isBuiltModule),
    container: request.beans && { sinter, beans: beans as Map<string, BuiltModule> },
    carried,
    named: names.named,
    relatives: names.relatives,
    fromOutside: paths.fromOutside,
    warnings,
  };
}

function linkAll(graph: ModuleGraph, stopsAtSinter = false): BuiltModule[] {
  const linked: BuiltModule[] = [];
  for (let next; (next = graph.linkNext());) {
    linked.push(next);
    if (stopsAtSinter && graph.usesSinter) break;
  }
  return linked;
}

function sinterModule(graph: ModuleGraph, root: string, specifier: string): Link {
  const link = graph.follow(join(root, 'package.json'), specifier, 'require');
  if (link) return link;
  throw new SinterError(
    'unresolved-import',
    `${SINTER} is not installed in ${root}.\nRun "npm install ${SINTER}".`,
  );
}

/** A package's computed loads are mostly of optional plugins, of which its user can say nothing. */
function unexplainedLoads({ path, module, requests }: BuiltModule, modules: Modules): Problem[] {
  if (
    isInstalled(path) ||
    modules.resolver.packageOf(path).name === SINTER ||
    requests.some(({ when }) => when === 'guess')
  )
    return [];
  const message =
    'A module is loaded here by a computed name, and the build cannot tell which.\n' +
    'In sinter.config.json, list its file under build.entries, or its package under build.external. Then write /* sinter-ignore */ inside the call.';
  return module.computedLoads
    .filter(({ isIgnored }) => !isIgnored)
    .map(({ line }) => problem('incomplete-build', message, modules.locationOf(path, module, line)));
}

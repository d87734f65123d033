// Follows an app's start through its modules, in Node's order, to find what makes each package load.
import { appendTo, SINTER } from '#model';
import { isInstalled, packageNameOf } from '../code/file-kinds.js';
import type { App } from '../collect/collect.js';
import { edgesOf, isBuiltModule, type BuiltModule, type Edge, type Link } from '../collect/module-graph.js';
import { helperPath } from '../compile/helper-paths.js';
import type { Deferral } from '../link/deferral.js';
import type { Modules } from '../link/modules.js';
import type { LoadReason, PackageAtStart, Place, StartReport } from './start-report.js';

/** What a warm-up has shown, in the terms of the graph. */
export interface MeasuredStart {
  /** The module's own time. Undefined if it did not run. */
  msOf(link: Link): number | undefined;
  /** The first use of a deferred import, with its line in the module's JavaScript. Undefined if there was none. */
  useOf(module: BuiltModule, specifier: string): { line: number | undefined } | undefined;
}

export interface TraceRequest {
  readonly app: App;
  readonly modules: Modules;
  readonly deferral: Deferral;
  /** Whether a boot loads the modules of all its beans. */
  readonly loadsBeans: boolean;
  readonly measured?: MeasuredStart | undefined;
}

type Route = Pick<PackageAtStart, 'imports' | 'through' | 'reason' | 'at'>;
type Tally = Route & { name: string; bytes: number; ms: number };

/** A module on the way from the start. `owner` is the package through which the way has left the app's own code. */
interface Visit {
  readonly link: Link;
  readonly imports: readonly Place[];
  readonly route?: Route | undefined;
  readonly owner?: Tally | undefined;
  readonly tally?: Tally | undefined;
}

export function traceStart(request: TraceRequest): StartReport {
  const { app, loadsBeans, measured } = request;
  const beans = [...(app.container?.beans.values() ?? [])].filter((each) =>
    measured ? measured.msOf(each) !== undefined : loadsBeans,
  );
  const tallies = new Map<string, Tally>();
  const seen = new Set<Link | string>(app.container?.sinter);
  const stack: Visit[] = [app.entries[0]!, ...beans].reverse().map((link) => ({ link, imports: [] }));
  for (let visit; (visit = stack.pop());) {
    const { link, route } = visit;
    if (seen.size === seen.add(isBuiltModule(link) ? link : (link.path ?? link.specifier)).size) continue;
    const name = route && packageOf(request, link);
    if (name !== undefined && !tallies.has(name)) tallies.set(name, { ...route!, name, bytes: 0, ms: 0 });
    const tally = tallies.get(name ?? '');
    const owner = visit.owner ?? tally;
    for (const each of new Set([tally, owner])) {
      if (!each) continue;
      each.bytes += isBuiltModule(link) ? link.module.body.length : 0;
      each.ms += measured?.msOf(link) ?? 0;
    }
    if (isBuiltModule(link)) stack.push(...nextVisits(request, link, { ...visit, owner, tally }).reverse());
  }
  const packages = [...tallies.values()]
    .sort((a, b) => b.ms - a.ms || b.bytes - a.bytes)
    .map(({ ms, ...rest }) => (measured ? { ...rest, ms: Math.round(ms * 10) / 10 } : rest));
  return {
    container: app.container !== undefined,
    measured: measured !== undefined,
    packages,
    later: laterPackages(request, tallies),
  };
}

/** The name of the package that a module belongs to. Undefined for the app's own modules, and for those of Node. */
function packageOf({ app, modules: { resolver } }: TraceRequest, { path }: Link): string | undefined {
  if (path === undefined) return undefined;
  const { directory, name, installedAs } = resolver.packageOf(path);
  return directory === resolver.packageOf(app.entries[0]!.path).directory ? undefined : (installedAs ?? name);
}

function nextVisits(
  request: TraceRequest,
  from: BuiltModule,
  { imports, route, owner, tally }: Visit,
): Visit[] {
  return edgesOf(from).flatMap((edge): Visit | [] => {
    // The user has no say in the container's code, nor in the helpers that the compiler adds.
    if (packageNameOf(edge.specifier) === SINTER || helperPath(edge.specifier) !== undefined) return [];
    const cause = causeOf(request, from, edge);
    if (!cause) return [];
    const { link } = edge;
    const name = packageOf(request, link);
    if (route) {
      const isAnother = tally !== undefined && name !== tally.name;
      return {
        link,
        imports,
        owner,
        route: isAnother ? { ...route, through: [...route.through, tally.name] } : route,
      };
    }
    const placeAt = (line: number): Place => request.modules.locationOf(from.path, from.module, line);
    const longer = [...imports, placeAt(edge.line)];
    const at = placeAt(cause.line ?? edge.line);
    return {
      link,
      imports: longer,
      route: name === undefined ? undefined : { imports: longer, through: [], reason: cause.reason, at },
    };
  });
}

/** Undefined if the start does not follow the edge. */
function causeOf(
  { deferral, measured }: TraceRequest,
  from: BuiltModule,
  { specifier, link, when }: Edge,
): { reason: LoadReason; line?: number | undefined } | undefined {
  if (measured && measured.msOf(link) === undefined) return undefined;
  if (when !== 'eager') return measured && { reason: 'call' };
  if (deferral.defers(from.path, from.module, specifier)) {
    const use = measured?.useOf(from, specifier);
    return use && { ...use, reason: 'used' };
  }
  const { reason = 'own', line } = deferral.causeOf(from.path, from.module, specifier) ?? {};
  return { reason: reason === 'own' ? 'not-deferred' : reason, line };
}

function laterPackages(request: TraceRequest, atStart: ReadonlyMap<string, unknown>): StartReport['later'] {
  const { app, modules, deferral } = request;
  const later = new Map<string, Place[]>();
  for (const from of app.graph.modules.values()) {
    for (const { specifier, link, line } of edgesOf(from)) {
      const name = packageOf(request, link);
      if (name === undefined || name === SINTER || atStart.has(name)) continue;
      if (!later.has(name)) later.set(name, []);
      if (!isInstalled(from.path) && deferral.defers(from.path, from.module, specifier))
        appendTo(later, name, modules.locationOf(from.path, from.module, line));
    }
  }
  return [...later].map(([name, imports]) => ({ name, imports }));
}

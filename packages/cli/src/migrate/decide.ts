// Which services become beans, in which scope, and why the others stay with Nest.
import { isAbsolute, relative } from 'node:path';
import {
  appendTo,
  packageOfType,
  simpleName,
  type AnnotatedParameter,
  type AnnotatedType,
  type TypeId,
} from '#model';
import { NEST_HOOKS } from '#nestjs/tools';
import { hasNestDecorator, type Project } from './project.js';
import type { Registrations } from './registrations.js';
import { pointsOf, readService, tokenOf, type Service } from './service.js';

export interface Conversion {
  readonly service: Service;
  readonly scope: 'ApplicationScoped' | 'RequestScoped' | 'Dependent';
  /** The string token that it had. */
  readonly name: string | undefined;
}

export interface Decision {
  readonly converted: readonly Conversion[];
  readonly left: ReadonlyMap<AnnotatedType, string>;
}

const ANNOTATIONS = [
  'ApplicationScoped',
  'RequestScoped',
  'Dependent',
  'Eager',
  'Named',
  'PostConstruct',
  'PreDestroy',
  'Observes',
  'Startup',
  'Shutdown',
];

export function decide(project: Project, registrations: Registrations, directory: string): Decision {
  const files = new Set(project.modules.map(({ file }) => file));
  const isInside = (file: string): boolean => {
    const path = relative(directory, project.pathOf(file));
    return files.has(file) && !path.startsWith('..') && !isAbsolute(path);
  };
  const classes = [...project.classes.values()].filter(({ file, mixin }) => files.has(file!) && !mixin);
  const extended = new Set(classes.flatMap(({ superclass }) => superclass?.id ?? []));
  const left = new Map<AnnotatedType, string>();
  const services = new Map<TypeId, Service>();
  for (const type of classes.filter((each) => hasNestDecorator(each, 'Injectable') && isInside(each.file!))) {
    const service = readService(project, type);
    const reason = !service?.injectable
      ? 'its declaration cannot be rewritten'
      : extended.has(type.id)
        ? 'other classes extend it, and would become beans too'
        : (whyByDeclaration(project, registrations, service) ??
          whyByRegistration(registrations, type) ??
          whyByNeeds(project, registrations, type));
    if (reason === undefined) services.set(type.id, service!);
    else left.set(type, reason);
  }
  const perRequest = settleRequestScopes(project, registrations, classes, services, left);
  const converted = [...services.values()].map((service): Conversion => ({
    service,
    name: registrations.provided.get(service.type.id)![0]!.name,
    scope:
      service.scope === 'TRANSIENT'
        ? 'Dependent'
        : perRequest(service)
          ? 'RequestScoped'
          : 'ApplicationScoped',
  }));
  return { converted, left };
}

function whyByDeclaration(
  project: Project,
  { provided, replaced }: Registrations,
  { type, source, node, scope, hooks }: Service,
): string | undefined {
  const lineage = project.lineage(type);
  const other = node.decorators.find((each) => source.nestName(each) !== 'Injectable');
  const taken = ANNOTATIONS.find(
    (name) =>
      source.classes.has(name) ||
      (source.imports.has(name) && source.imports.get(name)!.from !== 'sinter-di'),
  );
  const token = lineage
    .flatMap(({ superclass, interfaces = [] }) => [...(superclass ? [superclass] : []), ...interfaces])
    .find(({ id }) => provided.has(id) || replaced.has(id));
  const hasHook = ({ shape }: AnnotatedType): boolean =>
    NEST_HOOKS.some((hook) => shape?.methods?.includes(hook));
  if (!source.isUtf8) return 'its file is not saved as UTF-8';
  if (type.exportedAs === false || type.abstract) return 'it is abstract, or not exported';
  if (other) return `it also has ${source.textOf(other).split('(')[0]}`;
  if (taken) return `its file has another ${taken} already`;
  if (scope === undefined)
    return 'its @Injectable has options that have no counterpart, or that cannot be read';
  if (scope !== 'DEFAULT' && (hooks.size > 0 || lineage.some(hasHook)))
    return 'it has lifecycle hooks, and a scope in which Nest treats those differently';
  if (lineage.at(-1)!.superclass)
    return `it extends ${simpleName(lineage.at(-1)!.superclass!.id)}, whose constructor cannot be read`;
  return token && `it would also be injected in the place of the provider ${simpleName(token.id)}`;
}

function whyByRegistration(
  { provided, obstacles, tokens }: Registrations,
  { id }: AnnotatedType,
): string | undefined {
  const entries = provided.get(id) ?? [];
  if (obstacles.has(id)) return obstacles.get(id);
  if (entries.length === 0) return 'no module lists it in providers';
  if (entries.length > 1)
    return `it is provided ${entries.length} times, which makes an instance for each: ${entries.map(({ source }) => source.file).join(', ')}`;
  const { name, source } = entries[0]!;
  if (!source.isUtf8) return `${source.file} is not saved as UTF-8`;
  return name !== undefined && tokens.get(name)! > 1
    ? `several providers have its token '${name}'`
    : undefined;
}

/** A bean sees the providers of all modules, where a service sees only those of its own and its imports. */
function whyByNeeds(
  project: Project,
  { provided, replaced, tokens, registered }: Registrations,
  type: AnnotatedType,
): string | undefined {
  for (const point of pointsOf(project, type)) {
    const token = tokenOf(point);
    const { id = '' } = point.type ?? {};
    const from = point.type && packageOfType(point.type);
    if (token === 'INQUIRER' || (from === '@nestjs/core' && simpleName(id) === 'ModuleRef'))
      return `it injects ${token ?? 'ModuleRef'}, which depends on its module`;
    if (!point.decorators && (!point.type || point.type.invalid !== undefined))
      return `the type of ${point.name} cannot be injected`;
    const isByClass =
      token === undefined
        ? !point.decorators?.some((each) => /inject/i.test(simpleName(each.id)))
        : token.includes(simpleName(id));
    const providers = isByClass
      ? (provided.get(id)?.filter(({ name }) => name === undefined).length ?? 0) +
        (replaced.has(id) || from ? (tokens.get(simpleName(id)) ?? 0) : 0) +
        (registered.get(from ?? '') ?? 0)
      : (tokens.get(token ?? '') ?? 0);
    if (providers > 1)
      return `it injects ${isByClass ? simpleName(id) : token}, which ${providers} modules provide`;
  }
  return undefined;
}

/**
 * In Nest, whatever uses a request-scoped provider is request-scoped too. A bean passes that on to nobody, and cannot
 * inject such a provider. This leaves the services for which either matters, and tells which of the rest need the scope.
 */
function settleRequestScopes(
  project: Project,
  { provided }: Registrations,
  classes: readonly AnnotatedType[],
  services: Map<TypeId, Service>,
  left: Map<AnnotatedType, string>,
): (service: Service) => boolean {
  const ofNest = classes.filter(
    (type) =>
      hasNestDecorator(type, 'Injectable') || type.decorators?.some(({ id }) => id.startsWith('@nestjs/')),
  );
  const byName = new Map(
    [...provided].flatMap(([id, entries]) =>
      entries.flatMap(({ name }) => (name === undefined ? [] : [[name, id] as const])),
    ),
  );
  const targetOf = (point: AnnotatedParameter): TypeId =>
    byName.get(tokenOf(point) ?? '') ?? point.type?.id ?? '';
  const users = new Map<TypeId, AnnotatedType[]>();
  for (const type of ofNest)
    for (const point of pointsOf(project, type)) appendTo(users, targetOf(point), type);
  const read = (type: AnnotatedType): Service | undefined =>
    services.get(type.id) ?? readService(project, type);
  const origins = ofNest.filter(
    (type) =>
      pointsOf(project, type).some((point) => tokenOf(point) === 'REQUEST') ||
      ((users.has(type.id) || services.has(type.id)) && [undefined, 'REQUEST'].includes(read(type)?.scope)),
  );
  const above = (starts: readonly AnnotatedType[]): Set<AnnotatedType> => {
    const all = new Set(starts);
    for (const type of all) for (const user of users.get(type.id) ?? []) all.add(user);
    return all;
  };
  const scoped = above(origins);
  const whyStays = ({ type, hooks }: Service): string | undefined => {
    if (hooks.size > 0) return 'it is request-scoped through what it injects, so Nest never calls its hooks';
    const needed = pointsOf(project, type)
      .map((point) => project.classes.get(targetOf(point)))
      .find((each) => each && scoped.has(each) && !services.has(each.id));
    if (needed) return `it injects ${needed.name}, which stays request-scoped in Nest`;
    const keeper = [...above([type])].find(
      (each) => !services.has(each.id) && !origins.includes(each) && read(each)?.hasState !== false,
    );
    return keeper && `${keeper.name} has state, and is request-scoped only through it`;
  };
  for (let size = -1; size !== services.size;) {
    size = services.size;
    for (const service of services.values()) {
      const reason = scoped.has(service.type) ? whyStays(service) : undefined;
      if (reason !== undefined && services.delete(service.type.id)) left.set(service.type, reason);
    }
  }
  return ({ type, hasState }) => origins.includes(type) || (scoped.has(type) && hasState);
}

// What beans take from NestJS. The plan trusts that it is there, and the start-up checks that.
import {
  Annotations,
  formatType,
  packageOfType,
  typeKey,
  type Bean,
  type Dependency,
  type SourceModule,
  type SyntheticBeanData,
  type TypeRef,
} from '#model';
import {
  BeanResolver,
  catalogueOf,
  defineSyntheticBean,
  isBuiltInType,
  requirementOf,
  type Definitions,
  type Workspace,
} from '#resolution';
import { isOfNest } from './decorators.js';
import { isRequestToken, isTokenType } from './tokens.js';

/** A stand-in is for the provider of its class, for the one that a decorator on its point names, or for the current request. */
export type StandInKind = 'class' | 'token' | 'request';

/** Adds a bean for each token, and for each class that no bean is and that Nest could provide. */
export function addStandIns(
  workspace: Workspace,
  { beans }: Definitions,
  modules: readonly SourceModule[],
): void {
  beans.forEach((bean, index) => (bean.index = index));
  const resolver = new BeanResolver(workspace, catalogueOf([...beans]), beans.length + 1);
  const passedAround = new Set(modules.flatMap(({ valueUses }) => valueUses ?? []));
  const mayBeProvided = (type: TypeRef): boolean => {
    const declared = workspace.types.getClass(type.id);
    if (!declared) return packageOfType(type) !== undefined && !isBuiltInType(type);
    return (
      passedAround.has(type.id) ||
      declared.omission !== undefined ||
      declared.decorators?.some(isOfNest) === true
    );
  };
  const standIns = new Map<string, SyntheticBeanData>();
  const consider = (point: Dependency, owner: Bean): void => {
    const requirement = requirementOf(point);
    if (!requirement || requirement.qualifiers.length > 0) return;
    const { type } = requirement;
    const isToken = isTokenType(type);
    if (!isToken && (!mayBeProvided(type) || resolver.resolve(requirement).matches.length > 0)) return;
    const kind: StandInKind = !isToken ? 'class' : isRequestToken(type) ? 'request' : 'token';
    // A bean that outlives the request gets a proxy of it.
    const scope =
      kind === 'request' && owner.scope !== Annotations.RequestScoped
        ? Annotations.RequestScoped
        : Annotations.Dependent;
    // Type arguments mean nothing to Nest, so one bean without any serves them all.
    const raw: TypeRef = { id: type.id, written: type.written && { id: type.written.id } };
    if (standIns.get(typeKey(raw))?.scope === Annotations.RequestScoped) return;
    const bean = defineSyntheticBean(workspace, {
      types: [raw],
      qualifiers: [],
      scope,
      dependencies: [],
      async: false,
    });
    standIns.set(typeKey(raw), {
      ...bean,
      types: [withAnyArguments(raw, type)],
      label: formatType(raw),
      builtIn: true,
      fromFramework: kind,
    });
  };
  for (const bean of beans) for (const point of bean.dependencies) consider(point, bean);
  beans.push(...standIns.values());
}

function withAnyArguments(raw: TypeRef, { args }: TypeRef): TypeRef {
  return args ? { id: raw.id, args: args.map((_, index) => ({ id: `T${index}`, variable: true })) } : raw;
}

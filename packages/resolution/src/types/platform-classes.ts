import { typeId, typeIdParts, type TypeId, type TypeRef } from '#model';

/** The modules of Node that export the base classes of its other classes. */
const BASES = ['net', 'stream', 'events'];

const superclasses = new Map<TypeId, TypeRef | undefined>();

/** The superclass of a global class or, without `@types/node`, of one of Node's. No source declares it, but the running platform knows. */
export function platformSuperclass(id: TypeId): TypeRef | undefined {
  if (!superclasses.has(id)) superclasses.set(id, lookUp(id));
  return superclasses.get(id);
}

function exportOf(module: string | undefined, name: string): unknown {
  const holder = module === undefined ? globalThis : process.getBuiltinModule(`node:${module}`);
  // A module that is a class inherits the exports of its superclass's module.
  return holder && (module === undefined || Object.hasOwn(holder, name))
    ? Reflect.get(holder, name)
    : undefined;
}

function lookUp(id: TypeId): TypeRef | undefined {
  const { name, package: module, file } = typeIdParts(id);
  const type = file === undefined ? exportOf(module, name) : undefined;
  if (typeof type !== 'function') return undefined;
  for (
    let above: unknown = Object.getPrototypeOf(type);
    typeof above === 'function';
    above = Object.getPrototypeOf(above)
  ) {
    const { name: superName } = above;
    for (const place of module === undefined ? [undefined] : [module, ...BASES]) {
      if (superName && exportOf(place, superName) === above)
        return {
          id: place === undefined ? superName : typeId(place, '', superName),
          ...(place === 'events' && { implied: true }),
        };
    }
  }
  return undefined;
}

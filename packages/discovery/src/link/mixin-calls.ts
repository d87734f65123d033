// What one call of a mixin function means for the function's parameters and type parameters.
import type { CallSyntax, ScannedFunction, TypeSyntax, ValueSyntax } from '../scan/file-scan.js';
import type { Names } from './names.js';
import type { Site } from './target.js';
import { isName, type Binding, type TypeScope } from './type-scope.js';
import { namespaceOf, type Unit } from './unit.js';

/** The scope inside the function, as the call at `from` enters it. */
export function callScope(
  names: Names,
  from: Site,
  call: CallSyntax,
  unit: Unit,
  declared: ScannedFunction,
): TypeScope {
  const { name, parameters = [], typeParameters = [], locals = [] } = declared;
  const values = new Map<string, readonly [Site, ValueSyntax]>();
  const bindings = new Map<string, Binding>();
  const scope = { unit, namespace: namespaceOf(name), values, bindings };
  parameters.forEach((parameter, position) => {
    const given = parameter.rest ? undefined : call.args?.[position];
    values.set(parameter.name, [from, given === undefined ? { is: 'opaque', text: parameter.name } : given]);
  });
  for (const [local, value] of locals) values.set(local, [scope, value]);
  typeParameters.forEach((parameter, index) => {
    const given =
      call.typeArgs?.[index] ??
      (call.typeArgs ? undefined : infer(names, from, call, declared, parameter.name));
    const unknown: TypeSyntax = { is: 'uninferred', text: parameter.name, call: call.text };
    bindings.set(
      parameter.name,
      given === undefined
        ? { parameter, argument: parameter.default ?? unknown, scope }
        : { parameter, argument: given, scope: from },
    );
  });
  return scope;
}

/** What a class or constant among the arguments shows of a type parameter. */
function infer(
  names: Names,
  from: Site,
  { args = [] }: CallSyntax,
  { parameters = [] }: ScannedFunction,
  variable: string,
): TypeSyntax | undefined {
  for (const [position, { type }] of parameters.entries()) {
    const given = args[position];
    if (type === undefined || typeof given !== 'object' || given === null || given.is !== undefined) continue;
    if (isVariable(type, variable))
      return { is: 'typeof', path: given.path, text: `typeof ${given.path.join('.')}` };
    const target = names.resolveValue(from, given);
    const isClass =
      target.kind === 'package' ||
      target.kind === 'global' ||
      (target.kind === 'type' && target.type.kind === 'class');
    if (isClass && madeBy(type).some((made) => isVariable(made, variable)))
      return { is: 'new', path: given.path, args: given.typeArgs ?? [] };
  }
  return undefined;
}

function isVariable(type: TypeSyntax, variable: string): boolean {
  return isName(type) && type.path.join() === variable;
}

/** What the type of a class may say that its instances are: T in `new () => T`, or in a name such as `Type<T>`. */
function madeBy(type: TypeSyntax): readonly TypeSyntax[] {
  if (typeof type === 'string') return [];
  if (type.is === undefined) return type.args ?? [];
  if (type.is === 'optional') return madeBy(type.of);
  if (type.is === 'object') return type.makes === undefined ? [] : [type.makes];
  if (type.is !== 'unsupported') return [];
  return type.operator === 'new' ? type.operands! : (type.operands?.flatMap(madeBy) ?? []);
}

/**
 * Whether a declared function's result is a subclass of one of its arguments: whether its return type has that argument's
 * type as it is, and not, say, as `Partial<T>`. Undefined if the signature does not say.
 */
export function extendsArgument(
  { parameters = [], typeParameters = [], type: returned }: ScannedFunction,
  position: number,
): boolean | undefined {
  const type = parameters[position]?.type;
  if (type === undefined || returned === undefined || returned === 'unknown') return undefined;
  const variables = typeParameters
    .map(({ name }) => name)
    .filter((name) => [type, ...madeBy(type)].some((each) => isVariable(each, name)));
  if (variables.length === 0) return undefined;
  const partsOf = (whole: TypeSyntax): readonly TypeSyntax[] =>
    typeof whole === 'object' && whole.is === 'unsupported' && whole.operator === '&'
      ? whole.operands!.flatMap(partsOf)
      : [whole];
  const classes = partsOf(returned);
  const instances = classes.flatMap(madeBy).flatMap(partsOf);
  const unwrapped = instances.flatMap((each) =>
    isName(each) && each.path.join() === 'InstanceType' ? each.args! : each,
  );
  return [...classes, ...unwrapped].some((each) => variables.some((name) => isVariable(each, name)));
}

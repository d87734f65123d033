// Reads annotation members from source. `undefined` means that a value cannot be read.
import type { AnnotationRef, Value } from '#model';
import { MAX_NESTING } from '../limits.js';
import type { ObjectSyntax, TypeSyntax, ValueSyntax } from '../scan/file-scan.js';
import { annotationAt } from './annotation-identity.js';
import type { Names } from './names.js';
import { textOfType, textOfValue } from './source-text.js';
import type { Site } from './target.js';
import { unalias, type TypeScope } from './type-scope.js';

export type Members = Pick<AnnotationRef, 'members' | 'unreadable'>;

/** A member's name, its value if that is readable, and its source text. */
type Entry = readonly [name: string, value: Value | undefined, text: string];

const OPERATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

export function evaluate(names: Names, from: Site, syntax: ValueSyntax, depth = 0): Value | undefined {
  if (depth > MAX_NESTING || !names.units.spend()) return undefined;
  const target = names.resolveValue(from, syntax);
  // An annotation as a value, as in `@Initialized(RequestScoped)`, is its id.
  const annotation = annotationAt(names, target);
  if (annotation !== undefined || target.kind !== 'value') return annotation;
  const { site, value } = target;
  if (typeof value !== 'object' || value === null) return value;
  if (value.is === 'object') return toObject(entriesOf(names, site, value, depth + 1));
  if (value.is === 'array') {
    const items = itemsOf(names, site, value, depth)?.map(([at, item]) =>
      evaluate(names, at, item, depth + 1),
    );
    return items?.includes(undefined) ? undefined : (items as Value[] | undefined);
  }
  if (value.is !== 'operation') return undefined;
  const [a, b] = value.operands.map((operand) => evaluate(names, site, operand, depth + 1));
  if (value.operator === '+' && typeof a === 'string' && typeof b === 'string') {
    return a.length + b.length > 0xffff ? undefined : a + b;
  }
  const result =
    typeof a === 'number' && typeof b === 'number' ? OPERATIONS[value.operator]?.(a, b) : undefined;
  return Number.isFinite(result) ? result : undefined;
}

/** The elements of an array, or of a constant that holds one, with spreads expanded. */
export function itemsOf(
  names: Names,
  from: Site,
  syntax: ValueSyntax,
  depth = 0,
): [Site, ValueSyntax][] | undefined {
  const target = names.resolveValue(from, syntax);
  if (target.kind !== 'value' || typeof target.value !== 'object' || target.value?.is !== 'array')
    return undefined;
  const items: [Site, ValueSyntax][] = [];
  for (const item of target.value.items) {
    if (depth > MAX_NESTING || !names.units.spend()) return undefined;
    if (typeof item === 'object' && item?.is === 'spread') {
      const spread = itemsOf(names, target.site, item.of, depth + 1);
      if (!spread) return undefined;
      items.push(...spread);
    } else items.push([target.site, item]);
  }
  return items;
}

/** The properties of an object, or of a constant that holds one, with spreads expanded. */
export function propertiesOf(
  names: Names,
  from: Site,
  syntax: ValueSyntax,
  depth = 0,
): Map<string, [Site, ValueSyntax]> | undefined {
  const target = names.resolveValue(from, syntax);
  if (target.kind !== 'value' || typeof target.value !== 'object' || target.value?.is !== 'object')
    return undefined;
  const properties = new Map<string, [Site, ValueSyntax]>();
  for (const [key, value] of target.value.entries) {
    if (depth > MAX_NESTING || !names.units.spend()) return undefined;
    if (key !== null) properties.set(key, [target.site, value]);
    else {
      const spread = propertiesOf(names, target.site, value, depth + 1);
      if (!spread) return undefined;
      for (const [name, property] of spread) properties.set(name, property);
    }
  }
  return properties;
}

function entriesOf(names: Names, site: Site, object: ObjectSyntax, depth: number): Entry[] | undefined {
  const properties = propertiesOf(names, site, object, depth);
  if (!properties) return undefined;
  return [...properties]
    .filter(([, [, value]]) => textOfValue(value) !== 'undefined')
    .map(([name, [at, value]]) => [name, evaluate(names, at, value, depth), textOfValue(value)]);
}

/** The members that an annotation's argument gives. */
export function readMembers(names: Names, site: Site, argument: ValueSyntax): Members {
  const text = textOfValue(argument);
  if (text === 'undefined') return {};
  const target = names.resolveValue(site, argument);
  const syntax = target.kind === 'value' && typeof target.value === 'object' ? target.value : undefined;
  if (target.kind === 'value' && syntax?.is === 'object') {
    return toMembers(entriesOf(names, target.site, syntax, 0) ?? [['*', undefined, text]]);
  }
  const value = evaluate(names, site, argument);
  return toMembers([[value === undefined && syntax?.is !== 'array' ? '*' : 'value', value, text]]);
}

/** The members that the third argument of `Qualified<...>` gives. */
export function readTypeMembers(names: Names, from: TypeScope, argument: TypeSyntax): Members {
  const [syntax, scope] = unalias(names, from, argument);
  if (syntax === 'never') return {};
  if (typeof syntax === 'object' && syntax.is === 'typeof')
    return readMembers(names, scope, { path: syntax.path });
  if (typeof syntax === 'object' && syntax.is === 'object' && syntax.entries) {
    return toMembers(
      syntax.entries.map(([name, type]) => [name, evaluateType(names, scope, type, 0), textOfType(type)]),
    );
  }
  const value = evaluateType(names, scope, syntax, 0);
  return toMembers([[value === undefined ? '*' : 'value', value, textOfType(argument)]]);
}

/** The one value that a literal type has. */
function evaluateType(names: Names, from: TypeScope, type: TypeSyntax, depth: number): Value | undefined {
  if (depth > MAX_NESTING || !names.units.spend()) return undefined;
  const [syntax, scope] = unalias(names, from, type);
  if (typeof syntax === 'string') {
    return /^(?:".*"|-?\d[\d.e+-]*|true|false|null)$/s.test(syntax)
      ? (JSON.parse(syntax) as Value)
      : undefined;
  }
  const inner = (each: TypeSyntax): Value | undefined => evaluateType(names, scope, each, depth + 1);
  switch (syntax.is) {
    case 'typeof':
      return evaluate(names, scope, { path: syntax.path }, depth);
    case undefined:
      // Only an enum's member is both a type and a value.
      return syntax.path.length > 1 ? evaluate(names, scope, { path: syntax.path }, depth) : undefined;
    case 'object':
      return toObject(syntax.entries?.map(([name, each]) => [name, inner(each), '']));
    case 'tuple': {
      const items = syntax.items.map(inner);
      return items.includes(undefined) ? undefined : (items as Value[]);
    }
    default:
      return undefined;
  }
}

// `Object.fromEntries` defines its keys, where an assignment to `__proto__` would set the prototype.
function toObject(entries: readonly Entry[] | undefined): Record<string, Value> | undefined {
  if (!entries || entries.some(([, value]) => value === undefined)) return undefined;
  return Object.fromEntries(entries.map(([name, value]) => [name, value as Value]));
}

function toMembers(entries: readonly Entry[]): Members {
  const read = entries.filter(([, value]) => value !== undefined);
  const unread = entries.filter(([, value]) => value === undefined);
  return {
    members: read.length > 0 ? toObject(read) : undefined,
    unreadable:
      unread.length > 0 ? Object.fromEntries(unread.map(([name, , text]) => [name, text])) : undefined,
  };
}

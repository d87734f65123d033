import type { AnnotationKind, TypeId } from '#model';
import type { CallStack } from '../call-stack.js';
import { SinterError } from '../errors.js';
import { record, recordMethod, recordOrigin, type Application, type MemberAccess } from './registry.js';

/** What all uses of one annotation share. */
export interface AnnotationDefinition {
  readonly label: string;
  /** Absent on built-in annotations such as `@Inject`. */
  readonly kind?: AnnotationKind;
  /** Known from the start for built-in annotations; a container works out the others from `origin`. */
  readonly id?: TypeId;
  readonly origin?: CallStack;
  readonly nonbinding?: readonly string[];
  readonly includes?: readonly AnnotationUse[];
  readonly pseudo?: boolean;
  /** Its arguments may be classes, so `X(SomeClass)` does not mean that it decorates that class. */
  readonly takesKeys?: boolean;
}

/** An annotation with the arguments that it was given. */
export interface AnnotationUse {
  readonly definition: AnnotationDefinition;
  readonly args: readonly unknown[];
}

interface StandardContext {
  readonly kind: 'class' | 'field' | 'accessor' | 'method' | 'getter' | 'setter';
  readonly name?: string | symbol;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly access?: MemberAccess;
  readonly metadata?: object;
}

const USE = Symbol('sinter-di.annotation');

/** Makes a function that decorates in either dialect or, given arguments, returns one that does. */
export function createAnnotation<T>(definition: AnnotationDefinition, args: readonly unknown[] = []): T {
  const use: AnnotationUse = { definition, args };
  function annotation(...given: unknown[]): unknown {
    const [first, second, third] = given;
    if (given.length === 2 && isStandardContext(second)) {
      applyStandard(use, first, second, annotation);
    } else if (given.length === 3 && !isKey(third)) {
      applyToMember(use, first as object, second as string | undefined, third);
    } else if (given.length === 1 && isClass(first) && (!definition.takesKeys || args.length > 0)) {
      applyToClass(use, first, annotation);
    } else {
      return given.length === 0 ? annotation : createAnnotation(definition, given);
    }
    return undefined;
  }
  annotation[USE] = use;
  return annotation as T;
}

/** What `value` stands for, if it is an annotation. */
export function annotationUse(value: unknown): AnnotationUse | undefined {
  return typeof value === 'function' ? (value as { [USE]?: AnnotationUse })[USE] : undefined;
}

/** An annotation's members: its argument if that is a plain object, else the argument as `value`. */
export function membersOf({ args }: AnnotationUse): Readonly<Record<string, unknown>> {
  const [first] = args;
  if (first === undefined) return {};
  const plain =
    typeof first === 'object' && first !== null && Object.getPrototypeOf(first) === Object.prototype;
  return plain ? (first as Record<string, unknown>) : { value: first };
}

function isStandardContext(value: unknown): value is StandardContext {
  return typeof value === 'object' && value !== null && 'kind' in value && 'addInitializer' in value;
}

function isKey(value: unknown): boolean {
  return typeof value === 'function' || typeof value === 'string';
}

function isClass(value: unknown): value is Function {
  return typeof value === 'function' && 'prototype' in value && !(USE in value);
}

function applyToClass(annotation: AnnotationUse, type: Function, decorator: Function): void {
  recordOrigin(type, decorator);
  record(type, { annotation, kind: 'class', member: 'constructor', static: false });
}

function applyStandard(
  annotation: AnnotationUse,
  value: unknown,
  context: StandardContext,
  decorator: Function,
): void {
  if (context.kind === 'class') return applyToClass(annotation, value as Function, decorator);
  if (!context.metadata) {
    throw new SinterError(
      'no-decorator-metadata',
      `@${annotation.definition.label} on ${String(context.name)} got no context.metadata. ` +
        'Standard decorators need TypeScript 5.2 or later, or a compiler that supports decorator metadata.',
    );
  }
  if (context.kind === 'method') recordMethod(value, annotation);
  record(context.metadata, {
    annotation,
    kind: context.kind === 'accessor' ? 'field' : context.kind,
    member: String(context.name),
    static: context.static === true,
    ...(context.private && { access: context.access }),
  });
}

function applyToMember(
  annotation: AnnotationUse,
  target: object,
  name: string | undefined,
  detail: unknown,
): void {
  const onClass = typeof target === 'function';
  const type = onClass ? target : target.constructor;
  const member = name === undefined ? 'constructor' : String(name);
  const isStatic = onClass && name !== undefined;
  if (typeof detail === 'number') {
    if (name !== undefined) recordMethod(Object.getOwnPropertyDescriptor(target, name)?.value, annotation);
    record(type, { annotation, kind: 'parameter', member, static: isStatic, position: detail });
  } else {
    recordMethod((detail as PropertyDescriptor | undefined)?.value, annotation);
    record(type, {
      annotation,
      kind: memberKind(detail as PropertyDescriptor | undefined),
      member,
      static: isStatic,
    });
  }
}

function memberKind(descriptor: PropertyDescriptor | undefined): Application['kind'] {
  if (typeof descriptor?.value === 'function') return 'method';
  if (!descriptor || 'get' in descriptor === false || (descriptor.get && descriptor.set)) return 'field';
  return descriptor.get ? 'getter' : 'setter';
}

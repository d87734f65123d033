// What the decorators record. Scanned classes need only their place of origin from here; the reflection
// reader needs it all.
import 'reflect-metadata';
import { appendTo } from '#model';
import { CallStack } from '../call-stack.js';
import type { AnnotationUse } from './annotation.js';

// Standard decorators get `context.metadata` only if this symbol exists, and Node 20 lacks it.
const METADATA: symbol = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));
const APPLICATIONS = Symbol('sinter-di.applications');

/** Between a decorator and its class's module stand the compiler's helper and `Reflect.decorate`. */
const ORIGIN_DEPTH = 5;

export interface MemberAccess {
  get?(target: object): unknown;
  set?(target: object, value: unknown): void;
}

/** An annotation on a class, a member or a parameter. */
export interface Application {
  readonly annotation: AnnotationUse;
  readonly kind: 'class' | 'field' | 'method' | 'getter' | 'setter' | 'parameter';
  /** `constructor` for the class and for its constructor's parameters. */
  readonly member: string;
  readonly static: boolean;
  readonly position?: number;
  /** The only way to reach a `#private` member. */
  readonly access?: MemberAccess;
}

const origins = new WeakMap<Function, CallStack>();
const annotatedMethods = new WeakMap<Function, AnnotationUse>();
const importedByProgram = new Set<WeakRef<Function>>();
/** Node never unloads a module, so these need no weak references. */
const loadedByContainers: Function[] = [];
let containerLoads = 0;
/** Built when a name is asked for, and dropped when another class is decorated by the program. */
let byName: { classes: Map<unknown, WeakRef<Function>[]>; loaded: number } | undefined;

/** `holder` is the class, or under standard decorators its metadata object. */
export function record(holder: object, application: Application): void {
  const earlier = Reflect.getOwnMetadata(APPLICATIONS, holder) as Application[] | undefined;
  if (earlier) earlier.push(application);
  else Reflect.defineMetadata(APPLICATIONS, [application], holder);
}

/** Remembers the function of an annotated method, which a mixin may copy to another class. */
export function recordMethod(method: unknown, annotation: AnnotationUse): void {
  if (typeof method === 'function') annotatedMethods.set(method, annotation);
}

/** An annotation that was applied to this very function, in whichever class. */
export function annotationOfMethod(method: Function): AnnotationUse | undefined {
  return annotatedMethods.get(method);
}

export function recordOrigin(type: Function, decorator: Function): void {
  // A container knows what it loads from the modules' exports, and a stack costs more than the rest of a decorator.
  if (containerLoads > 0) {
    if (loadedByContainers.at(-1) !== type) loadedByContainers.push(type);
  } else if (!origins.has(type)) {
    origins.set(type, new CallStack(decorator, ORIGIN_DEPTH));
    importedByProgram.add(new WeakRef(type));
    byName = undefined;
  }
}

/** The class's own annotations, in the order in which they were applied. */
export function applicationsOf(type: Function): readonly Application[] {
  const metadata = Object.hasOwn(type, METADATA) ? (Reflect.get(type, METADATA) as object | null) : null;
  const legacy = Reflect.getOwnMetadata(APPLICATIONS, type) as Application[] | undefined;
  const standard = metadata && (Reflect.getOwnMetadata(APPLICATIONS, metadata) as Application[] | undefined);
  return legacy && standard ? [...standard, ...legacy] : (legacy ?? standard ?? []);
}

/** The stack on which a decorator first saw a class that the program imported. */
export function originOf(type: Function): CallStack | undefined {
  return origins.get(type);
}

/** The decorated classes that the program, and not a container, has evaluated. */
export function classesImportedByProgram(): Function[] {
  const classes: Function[] = [];
  for (const reference of importedByProgram) {
    const type = reference.deref();
    if (type) classes.push(type);
    else importedByProgram.delete(reference);
  }
  return classes;
}

/** The decorated classes that were evaluated while a container was loading, oldest first. The list only grows. */
export function classesLoadedByContainers(): readonly Function[] {
  return loadedByContainers;
}

export function decoratedClassesNamed(name: string): Function[] {
  const added = byName ? [] : classesImportedByProgram();
  byName ??= { classes: new Map(), loaded: 0 };
  for (const type of [...added, ...loadedByContainers.slice(byName.loaded)])
    appendTo(byName.classes, type.name, new WeakRef(type));
  byName.loaded = loadedByContainers.length;
  return (byName.classes.get(name) ?? []).flatMap((reference) => reference.deref() ?? []);
}

/** Until the returned function is called, classes are evaluated on a container's behalf. */
export function beginContainerLoad(): () => void {
  containerLoads++;
  return () => {
    containerLoads--;
  };
}

/** A hash of this package's code, which its build writes in. */
declare const SINTER_BUILD: string;

const everywhere = globalThis as { [key: symbol]: string[] | undefined };
const copies = (everywhere[Symbol.for('sinter-di.copies')] ??= []);
const builds = (everywhere[Symbol.for('sinter-di.builds')] ??= []);
// Copies of one build share their state, so only the first of them counts.
if (!builds.includes(SINTER_BUILD)) {
  builds.push(SINTER_BUILD);
  copies.push(import.meta.url);
}

/** The URL of this module in each version of Sinter that the process has loaded. */
export function loadedCopies(): readonly string[] {
  return copies;
}

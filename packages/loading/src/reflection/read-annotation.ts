import { annotationUse, membersOf, type AnnotationDefinition, type AnnotationUse } from '#api';
import type { AnnotationRef, TypeId, TypeRef, Value } from '#model';

/** Gives runtime objects their static identities. */
export interface Identifier {
  classId(type: Function): TypeId;
  annotationId(definition: AnnotationDefinition): TypeId;
}

const partlyRead = new WeakMap<AnnotationRef, AnnotationUse>();

/** What the scanner would make of the annotation's source. */
export function readAnnotation(use: AnnotationUse, identifier: Identifier): AnnotationRef {
  const id = identifier.annotationId(use.definition);
  if (use.args.length === 0) return { id };
  if (use.definition.takesKeys) return { id, types: use.args.map((key) => readKey(key, identifier)) };
  const members: [string, Value][] = [];
  const unreadable: [string, string][] = [];
  for (const [name, member] of Object.entries(membersOf(use))) {
    if (member === undefined) continue;
    const value = readValue(member, identifier, []);
    if (value === undefined) unreadable.push([name, `of ${name}`]);
    else members.push([name, value]);
  }
  const reference: AnnotationRef = {
    id,
    ...(members.length > 0 && { members: Object.fromEntries(members) }),
  };
  if (unreadable.length === 0) return reference;
  const partial = { ...reference, unreadable: Object.fromEntries(unreadable) };
  partlyRead.set(partial, use);
  return partial;
}

/** The annotation that `readAnnotation` could not turn into data in full. */
export function annotationBehind(reference: AnnotationRef): AnnotationUse | undefined {
  return partlyRead.get(reference);
}

function readKey(key: unknown, identifier: Identifier): TypeRef {
  if (typeof key === 'string') return { id: key, byName: true };
  if (typeof key === 'function') return { id: identifier.classId(key) };
  return {
    id: String(key),
    invalid:
      'A key is a class or a string. A class is still undefined while two modules import each other: use its name as a string.',
  };
}

function readValue(value: unknown, identifier: Identifier, path: readonly unknown[]): Value | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
    return value;
  const annotation = annotationUse(value);
  if (annotation) return identifier.annotationId(annotation.definition);
  if (typeof value !== 'object' || path.includes(value)) return undefined;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return undefined;
  const entries: [string, Value][] = [];
  for (const [name, member] of Object.entries(value)) {
    const read = readValue(member, identifier, [...path, value]);
    if (read === undefined) return undefined;
    entries.push([name, read]);
  }
  return Array.isArray(value) ? entries.map(([, member]) => member) : Object.fromEntries(entries);
}

import type { Key } from '#api';
import { readListedClass, type Enabled } from '#loading';
import { Annotations, type AnnotatedType, type TypeId } from '#model';
import { Conditions, has, isDataClass, patternOf, type Workspace } from '#resolution';
import type { PlanningRequest } from '../request.js';

/** The classes that may become beans: the scanned ones, and those that the program or an extension lists. */
export class Candidates {
  /** The extensions that the program has made itself. */
  readonly readyExtensions = new Map<TypeId, object>();
  /** What extensions have enabled. */
  readonly enabled: Record<keyof Enabled, Key<unknown>[]> = {
    alternatives: [],
    interceptors: [],
    decorators: [],
  };
  readonly listed = new Set<TypeId>();
  readonly scanned: AnnotatedType[] = [];
  /** The classes that extensions have added once more, each to be a further bean. */
  readonly copies: AnnotatedType[] = [];
  readonly conditions: Conditions;
  readonly #workspace: Workspace;
  #extended = false;
  readonly #takesAll: boolean;
  readonly #vetoed: RegExp | undefined;

  constructor({ program, modules, settings, options, parent, environment }: PlanningRequest) {
    this.conditions = new Conditions(environment);
    this.#workspace = program.workspace;
    for (const { types = [], referencedOnly } of modules)
      if (!referencedOnly)
        for (const type of types) if (type.kind === 'class' && !type.mixin) this.scanned.push(type);
    this.#takesAll = settings['discovery.mode'] === 'all' && !parent;
    this.#vetoed = patternOf(settings['bootstrap.vetoTypesWithoutBeanDefiningAnnotation']);
    for (const type of options.classes ?? []) this.list(readListedClass(program, type).id);
    for (const extension of options.extensions ?? []) {
      const isClass = typeof extension === 'function';
      const type = readListedClass(program, isClass ? extension : extension.constructor);
      if (!isClass) this.readyExtensions.set(type.id, extension);
      // To pass it as one is to say that it is an extension.
      if (!has(type, Annotations.Extension)) {
        program.workspace.types.add({
          ...type,
          asScanned: type,
          annotations: [...(type.annotations ?? []), { id: Annotations.Extension }],
        });
      }
      this.list(type.id);
    }
  }

  /** Says that classes have been rewritten since the scan. */
  noteChanges(): void {
    this.#extended = true;
  }

  list(id: TypeId): void {
    this.listed.add(id);
  }

  /** As extensions have left them, in the order of discovery. */
  current(): readonly AnnotatedType[] {
    const classes = this.scanned;
    if (this.listed.size === 0 && !this.#extended) return classes;
    const ids = classes.map(({ id }) => id);
    const all = this.listed.size > 0 ? [...new Set([...ids, ...this.listed])] : ids;
    return [...all.map((id) => this.#workspace.types.getClass(id)!), ...this.copies];
  }

  extensions(): AnnotatedType[] {
    const listed = [...this.listed].map((id) => this.#workspace.types.getClass(id)!);
    const found = [...this.scanned, ...listed].filter(
      (type) =>
        has(type, Annotations.Extension) &&
        !has(type, Annotations.Vetoed) &&
        !this.conditions.unmet(this.#workspace, type.annotations!, type),
    );
    this.#extended = found.length > 0;
    return [...new Map(found.map((type) => [type.id, type])).values()];
  }

  /** Whether a class without a bean-defining annotation is a bean all the same. */
  readonly isBeanAnyway = (type: AnnotatedType): boolean => {
    if (this.listed.has(type.id)) return true;
    if (!this.#takesAll || type.exportedAs === false) return false;
    const isVetoed = this.#vetoed?.test(type.name) || this.#vetoed?.test(`${type.file}#${type.name}`);
    return !isVetoed && !isDataClass(this.#workspace, type);
  };
}

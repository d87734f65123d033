import type { AnnotatedType, NamedType, Omission, TypeDeclaration } from './annotated-type.js';
import { findAnnotation, type AnnotationDeclaration } from './annotation.js';
import { Annotations } from './built-in.js';
import type { FrameworkName } from './framework.js';
import type { Problem } from './problem.js';
import type { TypeId, TypeRef } from './type-ref.js';

/** A call such as `container.get<Clock>('Clock')`. */
export interface KeyUse {
  readonly method: string;
  readonly key: string;
  readonly typeArgument?: TypeRef;
  readonly line?: number;
  readonly column?: number;
}

/** What scanning and linking found in one file. Paths are relative to the project and use `/`. */
export interface SourceModule {
  readonly file: string;
  readonly types?: readonly TypeDeclaration[];
  /** The supertypes that `declare global` and `declare module` add to types that are declared elsewhere, or nowhere. */
  readonly augments?: readonly NamedType[];
  readonly annotations?: readonly AnnotationDeclaration[];
  /** The types that the file looks up literally, as in `get(X)` and `select<T>('X')`. */
  readonly lookups?: readonly TypeRef[];
  /** The classes that its code passes around as values, as in `resolve(X)` or a table. */
  readonly valueUses?: readonly TypeId[];
  /** The file's lookups by a literal key, on an object that is known to be a container. */
  readonly keyUses?: readonly KeyUse[];
  /** The names that it gives to synthetic beans, as in `types: ['Clock']`. */
  readonly declaredKeys?: readonly string[];
  /** The file has an `await` outside any function. */
  readonly topLevelAwait?: true;
  /** The files that it names in `import()` or `require()`. `*` stands for a computed name. */
  readonly importsOnDemand?: readonly string[];
  /** The file calls `createContainer`. */
  readonly boots?: true;
  /** Set, beside `boots`, if the file imports the adapter of a framework, which then makes that call. */
  readonly framework?: FrameworkName;
  /** Set on the module that `sinter generate` wrote: a digest of what it was written from. Nothing else is read of it. */
  readonly wiring?: string;
  /** The file is not one of the sources, but one of them refers to it. Its classes are not beans. */
  readonly referencedOnly?: true;
  /** Why a file that is `referencedOnly` is no source. The reason is absent for a file that an archive or a condition excludes. */
  readonly omission?: Omission;
  readonly problems?: readonly Problem[];
}

/** The `file` of the one module that holds the declarations of installed packages. */
export const LIBRARIES = '';

/** The comment by which the scanner knows a generated module. The digest follows it. */
export const WIRING_MARKER = '// sinter-wiring ';

/** What a boot needs to know about all modules in order to find the running program among them. */
export interface ModuleSummary {
  readonly files: readonly string[];
  /** The files that have a top-level `await`. */
  readonly awaiting: readonly string[];
  /** The files that call `createContainer`. */
  readonly boots: readonly string[];
  readonly importsOnDemand: ReadonlyMap<string, readonly string[]>;
}

export function summarize(modules: readonly SourceModule[]): ModuleSummary {
  const fileOf = ({ file }: SourceModule): string => file;
  return {
    files: modules.map(fileOf).filter((file) => file !== LIBRARIES),
    awaiting: modules.filter(({ topLevelAwait }) => topLevelAwait).map(fileOf),
    boots: modules.filter(({ boots }) => boots).map(fileOf),
    importsOnDemand: new Map(
      modules.filter((each) => each.importsOnDemand).map((each) => [each.file, each.importsOnDemand!]),
    ),
  };
}

export function extensionsIn({ types = [], referencedOnly }: SourceModule): AnnotatedType[] {
  return referencedOnly
    ? []
    : types.filter(
        (type): type is AnnotatedType =>
          type.kind === 'class' && findAnnotation(type.annotations, Annotations.Extension) !== undefined,
      );
}

export function hasExtension(module: SourceModule): boolean {
  return extensionsIn(module).length > 0;
}

/** Whether it has an extension that may decide otherwise on each boot. */
export function hasBootExtension(module: SourceModule): boolean {
  return !extensionsIn(module).every(isBuildTimeExtension);
}

export function isBuildTimeExtension({ annotations }: AnnotatedType): boolean {
  return findAnnotation(annotations, Annotations.Extension)?.members?.buildTime === true;
}

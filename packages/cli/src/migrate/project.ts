import { simpleName, type AnnotatedType, type SourceModule, type TypeId } from '#model';
import type { Project as Discovered } from '#build';
import { Source } from './source.js';

/** The scanned model of a NestJS application, with the syntax of whichever files are asked for. */
export class Project {
  readonly modules: readonly SourceModule[];
  readonly classes = new Map<TypeId, AnnotatedType>();
  readonly pathOf: (file: string) => string;
  readonly #sources = new Map<string, Source>();

  constructor({ image: { modules, layout } }: Discovered) {
    this.modules = modules.filter(
      ({ file, referencedOnly }) => file !== '' && !referencedOnly && !layout.archiveOf?.(file),
    );
    this.pathOf = (file) => layout.sourcePath(file);
    for (const type of modules.flatMap(({ types }) => types ?? []))
      if (type.kind === 'class') this.classes.set(type.id, type);
  }

  source(file: string): Source {
    if (!this.#sources.has(file)) this.#sources.set(file, new Source(file, this.pathOf(file)));
    return this.#sources.get(file)!;
  }

  /** The class, and then those that it extends, as far as they are the project's. */
  lineage(type: AnnotatedType): AnnotatedType[] {
    const all = new Set([type]);
    for (const each of all) {
      const above = this.classes.get(each.superclass?.id ?? '');
      if (above) all.add(above);
    }
    return [...all];
  }

  /** The class that a name stands for, among those that the file passes around. */
  classNamed({ file, valueUses = [] }: SourceModule, local: string): TypeId | undefined {
    const imported = this.source(file).imports.get(local)?.name;
    const [id, rival] = valueUses.filter((each) => {
      const type = this.classes.get(each);
      return imported === undefined
        ? type?.file === file && type.name === local
        : type?.file !== file && (type?.exportedAs || simpleName(each)) === imported;
    });
    return rival === undefined ? id : undefined;
  }
}

export function hasNestDecorator({ decorators }: Pick<AnnotatedType, 'decorators'>, name: string): boolean {
  return decorators?.some(({ id }) => id.startsWith('@nestjs/') && simpleName(id) === name) === true;
}

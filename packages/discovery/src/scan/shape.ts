import type { TSTypeAnnotation } from 'oxc-parser';
import type { Shape } from '#model';
import { flag, nonEmpty } from './file-scan.js';

/** The lists of a shape that say something about some of its members. */
type Mark = Exclude<keyof Shape, 'methods' | 'properties' | 'open' | 'initial'>;

/** Collects the names of a type's members, each once, however often it is overloaded. */
export class ShapeBuilder {
  readonly #methods = new Set<string>();
  readonly #properties = new Set<string>();
  readonly #marks: { [M in Mark]?: string[] } = {};
  readonly #initial: NonNullable<Shape['initial']>[number][] = [];
  #open = false;

  addMethod(name: string, isAsync: boolean, isPrivate: boolean): void {
    if (this.#methods.has(name)) return;
    this.#methods.add(name);
    if (isAsync) this.mark('async', name);
    if (isPrivate) this.mark('private', name);
  }

  addProperty(name: string): void {
    this.#properties.add(name);
  }

  addInitial(name: string, json: string | undefined): void {
    this.#initial.push(json === undefined ? [name] : [name, json]);
  }

  mark(mark: Mark, name: string): void {
    const names = (this.#marks[mark] ??= []);
    if (names.at(-1) !== name) names.push(name);
  }

  marked(...marks: Mark[]): Set<string> {
    return new Set(marks.flatMap((mark) => this.#marks[mark] ?? []));
  }

  markOpen(): void {
    this.#open = true;
  }

  /** What is known of a method already stays. */
  addAll({ methods = [], properties = [], open, initial = [], ...marks }: Shape = {}): void {
    this.#initial.push(...initial);
    for (const [mark, names] of Object.entries(marks))
      for (const name of names ?? []) if (!this.#methods.has(name)) this.mark(mark as Mark, name);
    for (const name of methods) this.#methods.add(name);
    for (const name of properties) this.addProperty(name);
    if (open) this.markOpen();
  }

  build(): Shape | undefined {
    if (
      this.#methods.size + this.#properties.size === 0 &&
      !this.#marks.concealed &&
      !this.#marks.abstract &&
      !this.#open
    )
      return undefined;
    return {
      methods: nonEmpty([...this.#methods]),
      properties: nonEmpty([...this.#properties].filter((name) => !this.#methods.has(name))),
      ...this.#marks,
      initial: nonEmpty(this.#initial),
      open: flag(this.#open),
    };
  }
}

export function returnsPromise(node: {
  async?: boolean;
  generator?: boolean;
  returnType?: TSTypeAnnotation | null;
}): boolean {
  if (node.async) return !node.generator;
  const type = node.returnType?.typeAnnotation;
  return (
    type?.type === 'TSTypeReference' &&
    type.typeName.type === 'Identifier' &&
    type.typeName.name === 'Promise'
  );
}

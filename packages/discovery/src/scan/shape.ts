import type { TSTypeAnnotation } from 'oxc-parser';
import type { Shape } from '#model';
import { flag, nonEmpty } from './file-scan.js';

/** Collects the names of a type's members, each once, however often it is overloaded. */
export class ShapeBuilder {
  readonly #methods = new Set<string>();
  readonly #properties = new Set<string>();
  readonly #async: string[] = [];
  readonly #private: string[] = [];
  readonly #concealed: string[] = [];
  readonly #functionFields: string[] = [];
  #open = false;

  addMethod(name: string, isAsync: boolean, isPrivate: boolean): void {
    if (this.#methods.has(name)) return;
    this.#methods.add(name);
    if (isAsync) this.#async.push(name);
    if (isPrivate) this.#private.push(name);
  }

  addProperty(name: string): void {
    this.#properties.add(name);
  }

  markConcealed(name: string): void {
    this.#concealed.push(name);
  }

  markFunctionField(name: string): void {
    this.#functionFields.push(name);
  }

  markOpen(): void {
    this.#open = true;
  }

  addAll(shape: Shape = {}): void {
    const { methods = [], properties = [], async, private: hidden, open } = shape;
    this.#concealed.push(...(shape.concealed ?? []));
    this.#functionFields.push(...(shape.functionFields ?? []));
    for (const name of methods) this.addMethod(name, !!async?.includes(name), !!hidden?.includes(name));
    for (const name of properties) this.addProperty(name);
    if (open) this.markOpen();
  }

  build(): Shape | undefined {
    if (this.#methods.size + this.#properties.size + this.#concealed.length === 0 && !this.#open)
      return undefined;
    return {
      methods: nonEmpty([...this.#methods]),
      properties: nonEmpty([...this.#properties].filter((name) => !this.#methods.has(name))),
      async: nonEmpty(this.#async),
      private: nonEmpty(this.#private),
      concealed: nonEmpty(this.#concealed),
      functionFields: nonEmpty(this.#functionFields),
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

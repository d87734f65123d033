import { Annotations, builtInId, type AnnotationRef, type TypeId, type TypeRef } from '#model';
import { MAX_NESTING } from '../limits.js';
import { nonEmpty, type CallSyntax, type ValueSyntax } from '../scan/file-scan.js';
import { annotationAt, isCall } from './annotation-identity.js';
import type { Names } from './names.js';
import { linkSignatures } from './signatures.js';
import { textOfValue } from './source-text.js';
import { builtInName, type Missing, type Site } from './target.js';
import { unalias, type TypeScope } from './type-scope.js';
import { TypeLinker } from './types.js';
import { evaluate, readMembers } from './values.js';

/** Turns decorators, and other expressions that hold annotations, into uses of them. */
export class AnnotationLinker {
  readonly types: TypeLinker;
  readonly #names: Names;
  /** A constant can hold `Typed<[Qualified<T, typeof Itself>]>()`. */
  readonly #applying = new Set<CallSyntax>();

  constructor(names: Names) {
    this.#names = names;
    this.types = new TypeLinker(names, (site, value) => this.#link(site, value));
  }

  /** `undefined` for a decorator that is none of Sinter's business. */
  link(scope: TypeScope, value: ValueSyntax): AnnotationRef | Missing | undefined {
    this.#names.units.startExpression();
    return this.#link(scope, value);
  }

  #link(scope: TypeScope, value: ValueSyntax): AnnotationRef | Missing | undefined {
    const names = this.#names;
    const target = names.resolveValue(scope, value);
    if (target.kind === 'missing') return target;
    const builtIn = builtInName(target);
    const id = builtIn === undefined ? annotationAt(names, target) : builtInId(builtIn);
    if (id !== undefined) return { id };
    if (target.kind !== 'value' || !isCall(target.value)) return undefined;

    const { site, value: call } = target;
    if (this.#applying.has(call) || this.#applying.size > MAX_NESTING) return undefined;
    this.#applying.add(call);
    const callee = this.#link(site, { path: call.path });
    const use =
      callee && 'id' in callee && (call.args || call.typeArgs) ? this.#apply(site, callee.id, call) : callee;
    this.#applying.delete(call);
    return use;
  }

  #apply(scope: TypeScope, id: TypeId, { args, typeArgs }: CallSyntax): AnnotationRef {
    const names = this.#names;
    if (id === Annotations.Inject) return { id, types: args?.map((key) => this.#key(scope, key)) };
    const members = args ? readMembers(names, scope, args[0]!) : undefined;
    const type = typeArgs?.[0];
    if (type !== undefined && id === Annotations.Typed) {
      const [list, at] = unalias(names, scope, type);
      const isTuple = typeof list === 'object' && list.is === 'tuple';
      const types = isTuple
        ? list.items.map((item) => this.types.link(at, item))
        : [this.types.link(scope, type)];
      return { id, types: types.map((each) => each.type) };
    }
    if (type !== undefined && id === Annotations.CreatedWith) {
      const signatures = nonEmpty(linkSignatures(names, this.types, scope, type));
      return { id, ...members, types: [this.types.link(scope, type).type], signatures };
    }
    return { id, ...members };
  }

  #key(site: Site, key: ValueSyntax): TypeRef {
    const target = this.#names.resolveValue(site, key);
    const type = this.types.linkClass(site, target, undefined);
    if (type) return type;
    const name = evaluate(this.#names, site, key);
    if (typeof name === 'string') return { id: name, byName: true };
    const text = textOfValue(key);
    const reason = `\`${text}\` is not a key that can be read from source. Pass a class, or the name of a type as a string.`;
    return { id: text, invalid: target.kind === 'missing' ? target.reason : reason };
  }
}

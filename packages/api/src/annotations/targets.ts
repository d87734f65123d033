// Sinter's declarations mention `node:http` and `AsyncDisposable`, whatever a user's `types` and `lib` are.
/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

// Where an annotation may stand. Each interface has a call signature for `experimentalDecorators` and one
// for standard decorators, shaped so that neither fits any other place in the other dialect.

type MemberName = string | symbol;

/** A decorator that may stand on a class, in either dialect. */
export interface OnClass {
  (target: Function, absent?: undefined): void;
  (target: Function, context: { readonly kind: 'class' }): void;
}

/** A decorator that may stand on a method, in either dialect. */
export interface OnMethod {
  (target: object, name: MemberName, descriptor: { value?: Function }): void;
  (method: Function, context: { readonly kind: 'method' }): void;
}

/** A getter or a setter. Under `experimentalDecorators` it also fits a method or an `accessor`. */
export interface OnAccessor {
  (target: object, name: MemberName, descriptor: PropertyDescriptor): void;
  (method: Function, context: { readonly kind: 'getter' | 'setter' }): void;
}

/** A decorator that may stand on a field, in either dialect. */
export interface OnField {
  (target: object, name: MemberName, absent?: undefined): void;
  (value: unknown, context: { readonly kind: 'field' | 'accessor' }): void;
}

/** A decorator that may stand on a parameter, which only `experimentalDecorators` allows. */
export interface OnParameter {
  (target: object, name: MemberName | undefined, position: number): void;
}

/** A decorator that may stand on a field, a method or an accessor. */
export type OnMember = OnField & OnMethod & OnAccessor;

/** A class or a producer. */
export type OnBean = OnClass & OnMember;

/** An annotation that means the same with and without parentheses. */
export type Marker<Applied> = Applied & (() => Applied);

declare const kind: unique symbol;
declare const members: unique symbol;
declare const memberNames: unique symbol;

/** Any of Sinter's annotations, or one of your own, with or without its members. */
export interface Annotation<Kind extends string = string> {
  readonly [kind]: Kind;
}

/** An annotation whose members have the type `M`. */
export interface HasMembers<M> {
  readonly [members]: (given: M) => void;
  readonly [memberNames]: Record<keyof M, true>;
}

/** A qualifier that is ready for use: `Fast`, `Named('audit')` or `PayBy({ method: 'card' })`. */
export type Qualifier = Annotation<'qualifier'> & OnBean & OnParameter;
/** An annotation that ties interceptors to a class or method. `interceptorBinding()` makes one. */
export type InterceptorBinding = Annotation<'interceptorBinding'> & OnBean;
/** An annotation that stands for several. `stereotype()` makes one. */
export type Stereotype = Annotation<'stereotype'> & OnBean;
/** An annotation that says how long an instance lives, such as `RequestScoped`. `scope()` makes one. */
export type Scope = Annotation<'scope'> & OnBean;

/** The members, or only the value of one that is named `value`. */
type Arguments<M> = M extends { value?: infer V }
  ? 'value' extends keyof M
    ? { value: V } extends M
      ? M | V
      : M
    : M
  : M;

/** What `qualifier()` and `interceptorBinding()` return. It needs parentheses if a member is required. */
// An intersection keeps this name in a user's declaration files, where a conditional type would spell out its parts.
export type Declared<Applied extends Annotation, M> = Pick<Applied, typeof kind> &
  ([M] extends [void]
    ? Marker<Applied>
    : HasMembers<M> &
        ((members: Arguments<M>) => Applied) &
        (Record<never, never> extends M ? Marker<Applied> : unknown));

/** A qualifier that needs no member beyond `M`. */
type ContentWith<M> = Annotation<'qualifier'> & { readonly [members]?: (given: M) => void };

/** A qualifier that has each member of `M`. */
type Knowing<M> = [keyof M] extends [never] ? unknown : { readonly [memberNames]: Record<keyof M, true> };

/**
 * Qualifies a parameter by its type, for standard decorators, which cannot stand on parameters.
 *
 * @example
 * ```ts
 * constructor(payments: Qualified<PaymentProcessor, typeof PayBy, { method: 'card' }>) {}
 * ```
 */
export type Qualified<
  T,
  _Q extends (ContentWith<Members> & Knowing<Members>) | readonly ContentWith<Members>[],
  Members extends object = Record<never, never>,
> = T;

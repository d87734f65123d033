// Where an annotation may stand. Each interface has a call signature for `experimentalDecorators` and one
// for standard decorators, shaped so that neither fits any other place in the other dialect.

// The standard contexts are invariant in their class and value, so only `any` accepts them all.
// oxlint-disable-next-line typescript/no-explicit-any
type Whatever = any;
type MemberName = string | symbol;

export interface OnClass {
  (target: Function, absent?: undefined): void;
  (target: Function, context: { readonly kind: 'class' }): void;
}

export interface OnMethod {
  (target: object, name: MemberName, descriptor: TypedPropertyDescriptor<Whatever>): void;
  (method: Function, context: { readonly kind: 'method' | 'getter' | 'setter' }): void;
}

export interface OnField {
  (target: object, name: MemberName, absent?: undefined): void;
  (value: unknown, context: { readonly kind: 'field' | 'accessor' }): void;
}

export interface OnParameter {
  (target: object, name: MemberName | undefined, position: number): void;
}

/** A class or a producer. */
export type OnBean = OnClass & OnMethod & OnField;

/** An annotation that means the same with and without parentheses. */
export type Marker<Applied> = Applied & (() => Applied);

declare const kind: unique symbol;
declare const members: unique symbol;

/** Any of Sinter's annotations, or one of your own, with or without its members. */
export interface Annotation<Kind extends string = string> {
  readonly [kind]: Kind;
}

/** An annotation whose members have the type `M`. */
export interface HasMembers<M> {
  readonly [members]?: M;
}

/** A qualifier that is ready for use: `Fast`, `Named('audit')` or `PayBy({ method: 'card' })`. */
export type Qualifier = Annotation<'qualifier'> & OnBean & OnParameter;
export type InterceptorBinding = Annotation<'interceptorBinding'> & OnBean;
export type Stereotype = Annotation<'stereotype'> & OnBean;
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
export type Declared<Applied extends Annotation, M> = [M] extends [void]
  ? Marker<Applied>
  : HasMembers<M> &
      ((members: Arguments<M>) => Applied) &
      (Record<never, never> extends M ? Marker<Applied> : Pick<Applied, typeof kind>);

/**
 * Qualifies a parameter by its type, for standard decorators, which cannot stand on parameters.
 *
 * @example
 * constructor(payments: Qualified<PaymentProcessor, typeof PayBy, { method: 'card' }>) {}
 */
export type Qualified<
  T,
  Q extends Annotation<'qualifier'> | readonly Annotation<'qualifier'>[],
  _Members extends (Q extends HasMembers<infer M> ? Partial<M> : object) = never,
> = T;

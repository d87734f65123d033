// Assisted injection: the beans that implement the F in `@CreatedWith<F>()`.
import {
  Annotations,
  formatType,
  groupBy,
  typeKey,
  type AnnotationRef,
  type ClassBean,
  type FactoryBean,
  type FactoryMethod,
  type Location,
  type Signature,
  type TypeRef,
} from '#model';
import { settle } from '../resolvers/matching.js';
import { isAssignable } from '../types/assignability.js';
import { selfType } from '../types/type-hierarchy.js';
import type { Workspace } from '../vocabulary.js';
import { defineClassBean, type BeanClass } from './class-bean.js';

/** A class's offer to implement one signature of a factory type. */
export interface FactoryOffer extends FactoryMethod {
  readonly factory: TypeRef;
  readonly signatures: readonly Signature[];
}

function describe(factory: TypeRef, { name }: Signature): string {
  return name === undefined ? formatType(factory) : `${formatType(factory)}.${name}`;
}

function mismatch({ findings }: Workspace, message: string, location: Location): void {
  findings.problem('factory-mismatch', message, location);
}

/** A bean for each signature that the class serves, since each takes other parameters from its caller. */
export function defineOffers(workspace: Workspace, beanClass: BeanClass): FactoryOffer[] {
  return (beanClass.type.annotations ?? [])
    .filter(({ id }) => id === Annotations.CreatedWith)
    .flatMap((annotation) =>
      servedSignatures(workspace, beanClass, annotation).map((signature) => {
        const fromCaller = new Set(signature.parameters.map(({ name }) => name));
        const product = defineClassBean(workspace, beanClass, 'assisted', fromCaller);
        const offer = {
          factory: annotation.types![0]!,
          signatures: annotation.signatures!,
          signature,
          product,
        };
        checkParameters(workspace, offer);
        return offer;
      }),
    );
}

function servedSignatures(
  workspace: Workspace,
  { type }: BeanClass,
  annotation: AnnotationRef,
): readonly Signature[] {
  const factory = annotation.types?.[0];
  if (!factory || factory.invalid !== undefined || !annotation.signatures?.length) {
    const fix =
      factory?.invalid ?? 'Write @CreatedWith<F>(), where F is a scanned interface or function type.';
    mismatch(workspace, `The factory type of ${type.name} cannot be read.\n${fix}`, type);
    return [];
  }
  const method = annotation.members?.value;
  const types = workspace.types.closure(selfType(type));
  const named = annotation.signatures.filter(({ name }) => method === undefined || name === method);
  const served = named.filter(
    ({ type: returned }) =>
      returned && types.some((own) => isAssignable(own, returned, workspace.types, true)),
  );
  if (named.length === 0) {
    const methods = annotation.signatures.map(({ name }) => name).join(', ');
    mismatch(
      workspace,
      `${formatType(factory)} has no method ${JSON.stringify(method)}.\nIt has: ${methods}.`,
      type,
    );
  } else if (served.length === 0) {
    const what =
      named.length === 1
        ? `${describe(factory, named[0]!)} does not return`
        : `No method of ${formatType(factory)} returns`;
    mismatch(
      workspace,
      `${what} ${type.name} or one of its types.\nCorrect the return type, or have ${type.name} implement it.`,
      type,
    );
  }
  return served;
}

function checkParameters(workspace: Workspace, { factory, signature, product }: FactoryOffer): void {
  const label = describe(factory, signature);
  for (const given of signature.parameters) {
    const taken = product.constructorParameters.find(({ name }) => name === given.name);
    if (!taken) {
      const names = product.constructorParameters.map(({ name }) => name).join(', ');
      mismatch(
        workspace,
        `${label} takes ${given.name}, but the constructor of ${product.label} has no parameter of that name.\n` +
          `Name the two alike. The constructor takes (${names}).`,
        product,
      );
    } else if (given.type && conflicts(workspace, given.type, taken.type)) {
      mismatch(
        workspace,
        `${label} takes ${given.name} as ${formatType(given.type)}, but the constructor of ${product.label} as ` +
          `${formatType(taken.type)}.\nGive both the same type.`,
        taken,
      );
    } else if (given.optional && !taken.optional) {
      mismatch(
        workspace,
        `${label} may leave out ${given.name}, but the constructor of ${product.label} needs it.\n` +
          'Make both optional, or neither.',
        taken,
      );
    }
  }
}

/** Forms that cannot be injected, such as unions, are fine as arguments, and are not compared. */
function conflicts({ types }: Workspace, given: TypeRef, taken: TypeRef): boolean {
  const opaque = (type: TypeRef): boolean =>
    type.invalid !== undefined || type.variable === true || type.id === 'unknown' || type.id === 'never';
  if (opaque(given) || opaque(taken)) return false;
  if (given.id !== taken.id && types.isPrimitive(given) && types.isPrimitive(taken)) {
    return /^[a-z]+$/.test(given.id) && /^[a-z]+$/.test(taken.id);
  }
  return !types.closure(given).some((type) => isAssignable(type, taken, types, true));
}

/** One bean for each factory type and set of qualifiers among the enabled offers. */
export function defineFactories(workspace: Workspace, offers: readonly FactoryOffer[]): FactoryBean[] {
  const groups = groupBy(offers, ({ factory, product }) => {
    const qualifiers = product.qualifiers.map((qualifier) => workspace.annotations.keyOf(qualifier));
    return [typeKey(factory), ...qualifiers.sort()].join('\0');
  });
  return [...groups.values()].map((group) => {
    const { factory, signatures, product } = group[0]!;
    const { file, line, column } = product;
    return {
      kind: 'factory',
      label: formatType(factory),
      index: -1,
      types: workspace.types.closure(factory),
      qualifiers: product.qualifiers,
      scope: Annotations.Dependent,
      name: product.name,
      alternative: false,
      reserve: group.every((offer) => offer.product.reserve),
      priority: product.reserve ? product.priority : undefined,
      annotations: group.flatMap((offer) => offer.product.annotations),
      dependencies: [],
      async: false,
      methods: signatures.flatMap((signature) => chooseProduct(workspace, group, signature) ?? []),
      file,
      line,
      column,
    };
  });
}

function chooseProduct(
  workspace: Workspace,
  group: readonly FactoryOffer[],
  signature: Signature,
): FactoryMethod | undefined {
  const { factory, product: first } = group[0]!;
  const label = describe(factory, signature);
  const products: readonly ClassBean[] = settle(
    group.filter((offer) => offer.signature.name === signature.name).map((offer) => offer.product),
  );
  if (products.length === 1) return { signature, product: products[0]! };
  const marker = `@CreatedWith<${formatType(factory)}>(${signature.name === undefined ? '' : `'${signature.name}'`})`;
  const message =
    products.length === 0
      ? `No class is made by ${label}.\nPut ${marker} on the class that it returns.`
      : `${label} could make ${products.map((product) => product.label).join(' or ')}.\n` +
        "Name each class's method in its @CreatedWith, or give the classes different qualifiers.";
  mismatch(workspace, message, products[1] ?? first);
  return undefined;
}

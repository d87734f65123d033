import { applicationsOf, SinterError } from '#api';
import { Annotations } from '#model';
import { writeMember } from '#loading';

interface Field {
  readonly owner: string;
  readonly name: string;
  /** Undefined where reflection cannot tell. */
  readonly type: Function | undefined;
}

/** What `into()` returns. It fills one object's injected fields. */
export interface Injector<T> {
  /**
   * A plain object whose keys are all injected fields fills those. Any other value goes to the one field
   * that can take it. Returns the target.
   */
  inject(...values: unknown[]): T;
}

/**
 * Fills an object's `@Inject` fields, private ones too, without a container.
 *
 * @example
 * ```ts
 * const checkout = into(new Checkout()).inject(new FakeClock(), { payments: fakePayments });
 * ```
 */
export function into<T extends object>(target: T): Injector<T> {
  const fields = injectedFields(target);
  const named = (name: string): Field | undefined =>
    fields.find((field) => field.name === name) ?? fields.find((field) => field.name === `#${name}`);
  const isByName = (value: unknown): value is object =>
    typeof value === 'object' &&
    value !== null &&
    Object.getPrototypeOf(value) === Object.prototype &&
    Object.keys(value).some(named);

  return {
    inject(...values) {
      const assignments = new Map<Field, unknown>();
      const fail = (fault: string): never => {
        const names = fields.map(({ name }) => name).join(', ') || 'none';
        throw new SinterError(
          'invalid-argument',
          `${fault}\nName the field, as in inject({ field: value }). The injected fields of ${target.constructor.name} are: ${names}.`,
        );
      };
      for (const [name, value] of values.filter(isByName).flatMap((each) => Object.entries(each))) {
        assignments.set(named(name) ?? fail(`There is no injected field ${name}.`), value);
      }
      for (const value of values.filter((each) => !isByName(each))) {
        const open = fields.filter((field) => !assignments.has(field));
        const typed = open.filter(({ type }) => type && Object(value) instanceof type);
        const takers = typed.length > 0 ? typed : open.filter(({ type }) => !type);
        if (takers.length !== 1)
          fail(
            `${takers.length === 0 ? 'No field' : 'Several fields'} could take the ${(Object(value) as object).constructor.name}.`,
          );
        assignments.set(takers[0]!, value);
      }
      for (const [field, value] of assignments) writeMember(target, field, value);
      return target;
    },
  };
}

function injectedFields(target: object): Field[] {
  const fields: Field[] = [];
  for (
    let owner: unknown = target.constructor;
    typeof owner === 'function';
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const { annotation, kind, member, static: isStatic } of applicationsOf(owner)) {
      if (
        annotation.definition.id !== Annotations.Inject ||
        isStatic ||
        (kind !== 'field' && kind !== 'setter')
      )
        continue;
      if (fields.some(({ name }) => name === member)) continue;
      const type: unknown =
        annotation.args[0] ?? Reflect.getOwnMetadata('design:type', owner.prototype as object, member);
      fields.push({
        owner: owner.name,
        name: member,
        type: typeof type === 'function' && type !== Object ? type : undefined,
      });
    }
  }
  return fields;
}

import type { Program } from 'oxc-parser';
import { simpleName, type SourceModule, type TypeId } from '#model';
import { findBindings } from './bindings.js';

/** A class or an annotation that is to be tied to its scanned identity. Only a class has a `name`. */
export interface MarkableDeclaration {
  readonly id: TypeId;
  readonly exportedAs?: string | false | undefined;
  readonly name?: string | undefined;
}

export interface Mark extends MarkableDeclaration {
  /** The variable that holds it, and the offset from which it does. Absent for a default export that has no name. */
  readonly place: { readonly holder: string; readonly at: number } | undefined;
  /** The way from the holder to a member of a namespace. */
  readonly access: string;
}

export function declaredIn({ types = [], annotations = [] }: SourceModule): MarkableDeclaration[] {
  const classes = types.filter((type) => type.kind === 'class').filter((type) => !type.mixin);
  return [
    ...classes.map(({ id, exportedAs }) => ({ id, exportedAs, name: simpleName(id).split('.').at(-1) })),
    ...annotations.map(({ id }) => ({ id })),
  ];
}

export function placeMarks(program: Program, declared: readonly MarkableDeclaration[]): Mark[] {
  if (declared.length === 0) return [];
  const { readyAt, locals } = findBindings(program);
  return declared.flatMap((each) => {
    const [first = '', ...members] = simpleName(each.id).split('.');
    const exported = members.length === 0 && each.exportedAs ? each.exportedAs : first;
    const holder = [locals.get(exported), first, `exports.${exported}`].find((name) =>
      readyAt.has(name ?? ''),
    );
    if (holder === undefined && first !== 'default') return [];
    const access = members.map((member) => `?.[${JSON.stringify(member)}]`).join('');
    return {
      ...each,
      access,
      place: holder === undefined ? undefined : { holder, at: readyAt.get(holder)! },
    };
  });
}

import { Annotations, findAnnotation, formatType, typeKey, type ClassBean, type TypeId } from '#model';
import { ANY } from '../annotation-table.js';
import type { Workspace } from '../vocabulary.js';
import { has } from './members.js';

const A = Annotations;

/**
 * Gives each specializing bean its parent's qualifiers and name.
 * Returns the beans that an enabled one replaces, each with its replacement, and the parent of each specializer.
 */
export function specialize(
  workspace: Workspace,
  beans: readonly ClassBean[],
  isEnabled: (bean: ClassBean) => boolean,
): Record<'replaced' | 'parents', Map<ClassBean, ClassBean>> {
  const replaced = new Map<ClassBean, ClassBean>();
  const parents = new Map<ClassBean, ClassBean>();
  const depth = (bean: ClassBean): number => workspace.types.lineage(bean.type).length;
  const specializers = beans
    .filter(({ type }) => has(type, A.Specializes))
    .sort((a, b) => depth(a) - depth(b));
  if (specializers.length === 0) return { replaced, parents };

  const byType = new Map<TypeId | undefined, ClassBean>(beans.map((bean) => [bean.type.id, bean]));
  for (const bean of specializers) {
    const parent = byType.get(bean.type.superclass?.id);
    if (!parent || workspace.types.endless.has(parent.type)) {
      report(
        workspace,
        bean,
        'does not extend a bean.\nExtend the bean that it replaces, or remove @Specializes.',
      );
      continue;
    }
    parents.set(bean, parent);
    inherit(workspace, bean, parent);
  }
  // From the bottom up, so that an enabled bean replaces its parent's parent too.
  for (const [bean, parent] of [...parents].reverse()) {
    const replacement = replaced.get(bean) ?? (isEnabled(bean) ? bean : undefined);
    if (!replacement) continue;
    const rival = replaced.get(parent);
    if (rival)
      report(
        workspace,
        replacement,
        `and ${rival.label} both specialize ${parent.label}.\nKeep one, or make them alternatives.`,
        '',
      );
    else replaced.set(parent, replacement);
  }
  return { replaced, parents };
}

function inherit(workspace: Workspace, bean: ClassBean, parent: ClassBean): void {
  const own = new Set(bean.types.map(({ id }) => id));
  const missing = parent.types.find(({ id }) => !own.has(id));
  if (missing) {
    report(
      workspace,
      bean,
      `lacks ${parent.label}'s type ${formatType(missing)}.\nAdd that type to its @Typed.`,
    );
  } else if (
    !parent.type.typeParameters !== !bean.type.typeParameters &&
    parent.types.some((type) => typeKey(type).includes('?'))
  ) {
    report(workspace, bean, `is not generic as ${parent.label} is.\nGive it the same type parameters.`);
  }
  if (parent.name !== undefined && findAnnotation(bean.type.annotations, A.Named)) {
    report(
      workspace,
      bean,
      `declares a name, though it takes over ${parent.label}'s, "${parent.name}".\nRemove its @Named.`,
    );
  }
  bean.name = parent.name ?? bean.name;
  const declared = bean.qualifiers.filter(
    ({ id }) => (id !== A.Default || has(bean, A.Default)) && (id !== A.Named || parent.name === undefined),
  );
  const all = [...parent.qualifiers, ...declared, ANY];
  bean.qualifiers = [
    ...new Map(all.map((qualifier) => [workspace.annotations.keyOf(qualifier), qualifier])).values(),
  ];
}

function report(
  { findings }: Workspace,
  bean: ClassBean,
  fault: string,
  link = 'has @Specializes, but ',
): void {
  findings.problem('inconsistent-specialization', `${bean.label} ${link}${fault}`, bean);
}

import { Annotations, findAnnotation, simpleName, typeIdParts, type AnnotatedType, type Bean } from '#model';
import type { Deployment } from '../deployment.js';
import type { Vocabulary } from '../vocabulary.js';

/** Whether a session store keeps the bean's state. */
export function isStored({ scope }: Bean): boolean {
  return scope === Annotations.SessionScoped || scope === Annotations.ConversationScoped;
}

/** The name of a bean's stored state. It leaves out the file and the version, so that both can change. */
export function stateIdOf(bean: Bean): string {
  const given = findAnnotation(bean.annotations, bean.scope)?.members?.id;
  if (typeof given === 'string') return given;
  if (bean.kind !== 'class' && bean.kind !== 'producer') return bean.label;
  const { id } = (bean.kind === 'class' ? bean : bean.declaringBean).type;
  const name = `${typeIdParts(id).package ?? ''}#${simpleName(id)}`;
  return bean.kind === 'class' ? name : `${name}.${bean.producer.name}`;
}

/** What the source of a class shows that would be lost in storage, each as a sentence and its fix. */
export function unstorableParts(
  { types }: Vocabulary,
  type: AnnotatedType,
  injected: ReadonlySet<string> = new Set(),
): string[] {
  const lineage = types.lineage(type).map((ancestor) => ancestor.type);
  const parts = lineage.flatMap(({ name, shape }) => {
    const state = (fields: readonly string[] = []): string[] =>
      fields.filter((field) => !injected.has(field)).map((field) => `${name}.${field}`);
    return [
      ...state(shape?.concealed).map(
        (field) => `${field} cannot be read from outside.\nMake it an ordinary field, "private" if you like.`,
      ),
      ...state(shape?.functionFields).map((field) => `${field} holds a function.\nMake it a method.`),
    ];
  });
  const { name, superclass } = lineage[0]!;
  if (superclass) {
    parts.push(
      `${name} extends ${simpleName(superclass.id)}, whose fields are not known.\nKeep the data in fields of your own.`,
    );
  }
  return parts;
}

/** A child container has no identity by which another process could restore or destroy its beans. */
export function refuseStoredBeans({ workspace }: Deployment, beans: readonly Bean[]): void {
  for (const bean of beans.filter(isStored)) {
    workspace.findings.problem(
      'unstorable-state',
      `${bean.label} is @${simpleName(bean.scope)} in a child container, but the session store keeps only the root container's beans.\n` +
        'Move it to the root container, where the child can still inject it.',
      bean,
    );
  }
}

/** For a session store that is outside the process: no state may be lost on the way there and back. */
export function validateStoredState({ workspace }: Deployment, beans: readonly Bean[]): void {
  const { findings, types } = workspace;
  const byId = new Map<string, Bean>();
  for (const bean of beans.filter(isStored)) {
    const scope = `@${simpleName(bean.scope)}`;
    const { members, unreadable } = findAnnotation(bean.annotations, bean.scope) ?? {};
    if (unreadable || (members && Object.keys(members).length > 0 && typeof members.id !== 'string')) {
      findings.problem(
        'unreadable-member',
        `The id in ${scope} on ${bean.label} cannot be read from source.\nWrite ${scope}({ id: 'text' }).`,
        bean,
      );
    }
    const id = stateIdOf(bean);
    const other = byId.get(id);
    byId.set(id, bean);
    if (other) {
      findings.problem(
        'duplicate-state-id',
        `${bean.label} and ${other.label} (${other.file}) would both store their state as ${JSON.stringify(id)}.\n` +
          `Give one of them an id of its own: ${scope}({ id: '...' }).`,
        bean,
      );
    }
    const type = bean.kind === 'class' ? bean.type : types.getClass(bean.types[0]?.id ?? '');
    const injected = new Set(bean.kind === 'class' ? bean.injections.map(({ name }) => name) : []);
    for (const part of type ? unstorableParts(workspace, type, injected) : [])
      findings.problem('unstorable-state', `${bean.label} is ${scope} and must be stored, but ${part}`, bean);
  }
}

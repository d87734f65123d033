import {
  declaredMembers,
  simpleName,
  typeIdParts,
  type AnnotatedParameter,
  type AnnotatedType,
  type AnnotationRef,
  type Bean,
} from '#model';
import type { Deployment } from '../deployment.js';
import type { Workspace } from '../vocabulary.js';

/** On a field, only a decorator's name tells injection from validation or mapping. */
const INJECTING = /inject|autowire|^(?:named|tagged|optional|use)$/i;

export function isForeignInjection({ id }: AnnotationRef): boolean {
  return INJECTING.test(simpleName(id));
}

/** Another container's decorator says what the author wants injected, and Sinter would go by the type alone. */
export function validateForeignInjection({ workspace }: Deployment, beans: readonly Bean[]): void {
  for (const bean of beans) {
    if (bean.kind !== 'class' || !(bean.type.hasOtherDecorators ?? bean.type.superclass)) continue;
    const lineage = workspace.types.lineage(bean.type);
    const constructing = lineage.findLast(({ type }) => type.parameters)?.type;
    for (const { type } of lineage) checkClass(workspace, type, type === constructing);
  }
}

function checkClass({ findings }: Workspace, type: AnnotatedType, constructs: boolean): void {
  const report = (
    label: string,
    point: AnnotatedParameter,
    decorator: AnnotationRef | undefined,
    effect: string,
  ): void => {
    // An extension that annotates such a point has taken charge of it.
    if (!decorator || (type.asScanned && point.annotations?.length)) return;
    const { name, package: from, file } = typeIdParts(decorator.id);
    findings.warning(
      'foreign-injection',
      `${label} has @${name}${from ? ` of ${file ?? from}` : ''}, which Sinter does not act on: ${effect}.\n` +
        "Use Sinter's @Inject on a field, and a qualifier such as @Named in the place of a token.",
      { file: type.file, line: point.line, column: point.column },
    );
  };
  const byType = 'it is injected by its type alone';
  for (const parameter of (constructs && type.parameters) || [])
    report(`${type.name}(${parameter.name})`, parameter, parameter.decorators?.[0], byType);
  for (const member of declaredMembers(type)) {
    const label = `${type.name}.${member.name}`;
    const isPlain = member.annotations.length === 0;
    if (member.kind !== 'method')
      report(
        label,
        member,
        member.decorators?.find(isForeignInjection),
        isPlain ? 'it stays undefined' : byType,
      );
    for (const parameter of (!isPlain && member.parameters) || [])
      report(
        `${label}(${parameter.name})`,
        parameter,
        parameter.decorators?.find(isForeignInjection),
        byType,
      );
  }
}

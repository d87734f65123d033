import {
  Annotations,
  findAnnotation,
  formatType,
  type AnnotatedMember,
  type ClassBean,
  type ProducerBean,
  type TypeRef,
} from '#model';
import { DEFAULT } from '../annotation-table.js';
import { Fit, fitOf, hasQualifiers } from '../resolvers/matching.js';
import { acceptsEverything, withWildcards } from '../types/assignability.js';
import type { Ancestor } from '../types/type-hierarchy.js';
import type { Workspace } from '../vocabulary.js';
import { defineAttributes } from './attributes.js';
import { chooseType, defineCall, readSubject, typeFault } from './dependency.js';
import { has } from './members.js';

/** The producers that a class itself declares, each with its disposer. Neither is ever inherited. */
export function defineProducers(workspace: Workspace, declaringBean: ClassBean): ProducerBean[] {
  const ancestor: Ancestor = { type: declaringBean.type, bindings: undefined };
  const members = (ancestor.type.members ?? []).filter((member) => member.static || !ancestor.type.abstract);
  const producers = members
    .filter((member) => has(member, Annotations.Produces))
    .map((member) => defineProducer(workspace, declaringBean, ancestor, member));
  const valid = producers.filter((producer) => producer !== undefined);
  for (const member of members) {
    if (has(member, Annotations.Disposes))
      attachDisposer(workspace, valid, ancestor, member, valid.length < producers.length);
  }
  return valid;
}

function defineProducer(
  workspace: Workspace,
  declaringBean: ClassBean,
  ancestor: Ancestor,
  member: AnnotatedMember,
): ProducerBean | undefined {
  const label = `${declaringBean.label}.${member.name}`;
  const producer = defineCall(workspace, ancestor, member);
  const location = { file: producer.file, line: producer.line, column: producer.column };
  const promised = member.type?.id === 'Promise' ? member.type.args?.[0] : undefined;
  const type = chooseType(
    workspace,
    promised ?? member.type,
    findAnnotation(member.annotations, Annotations.Produces)?.types?.[0],
  );
  const fault = productFault(type, member);
  if (!type || fault !== undefined) {
    workspace.findings.problem(
      'unsupported-type',
      `${label} does not say what it produces.\n${fault}`,
      location,
    );
    return undefined;
  }
  const attributes = defineAttributes(workspace, {
    label,
    type,
    annotations: member.annotations,
    defaultName: () =>
      member.name.replace(/^#/, '').replace(/^get([A-Z])/, (_, first: string) => first.toLowerCase()),
    ...location,
  });
  return {
    kind: 'producer',
    label,
    index: -1,
    ...attributes,
    // A producer in an alternative or a reserve is one itself, and ranks like its class unless it has a priority.
    alternative: attributes.alternative || (declaringBean.alternative && !attributes.reserve),
    reserve: attributes.reserve || (declaringBean.reserve && !attributes.alternative),
    priority: attributes.priority ?? declaringBean.priority,
    dependencies: producer.parameters,
    async: producer.async || promised !== undefined,
    declaringBean,
    producer,
    disposer: undefined,
    ...location,
  };
}

function productFault(type: TypeRef | undefined, member: AnnotatedMember): string | undefined {
  const declare = member.kind === 'field' ? 'Declare its type.' : 'Declare its return type.';
  if (!type) return declare;
  if (type.id === 'void' || acceptsEverything(type)) return `${formatType(type)} is no bean type. ${declare}`;
  return typeFault(type);
}

function attachDisposer(
  workspace: Workspace,
  producers: readonly ProducerBean[],
  ancestor: Ancestor,
  member: AnnotatedMember,
  someProducerIsBroken: boolean,
): void {
  const disposer = defineCall(workspace, ancestor, member, 1);
  const subject = readSubject(workspace, ancestor, member, disposer);
  if (!subject) return;
  const label = `${ancestor.type.name}.${member.name}`;
  const qualifiers = subject.qualifiers.length > 0 ? subject.qualifiers : [DEFAULT];
  const qualified = producers.filter((producer) => hasQualifiers(workspace, producer, qualifiers));
  const upTo = (fit: number): ProducerBean[] =>
    qualified.filter((producer) => fitOf(workspace, producer, withWildcards(subject.type)) <= fit);
  const served = upTo(upTo(Fit.apartFromDefaults).length > 0 ? Fit.apartFromDefaults : Fit.implied);
  if (served.length === 0 && !someProducerIsBroken) {
    workspace.findings.problem(
      'unmatched-disposer',
      `${label} disposes of a ${formatType(subject.type)} that no producer of ${ancestor.type.name} makes.\n` +
        "Give it its producer's type and qualifiers, and keep both in one class.",
      disposer,
    );
  }
  for (const producer of served) {
    if (producer.disposer) {
      workspace.findings.problem(
        'duplicate-disposer',
        `${producer.label} has two disposers: ${producer.disposer.name} and ${member.name}.\nKeep one.`,
        disposer,
      );
      continue;
    }
    producer.disposer = disposer;
    producer.dependencies = [...producer.dependencies, ...disposer.parameters];
  }
}

import {
  Annotations,
  formatType,
  simpleName,
  Types,
  type Bean,
  type ClassBean,
  type Dependency,
} from '#model';
import { describeDependency } from '../definition/dependency.js';
import { has, isObserver } from '../definition/members.js';
import type { Deployment } from '../deployment.js';
import { creationDependencies, isApplicationWide } from '../graph/edges.js';
import { MAX_INHERITANCE_DEPTH } from '../types/type-hierarchy.js';
import type { Workspace } from '../vocabulary.js';

const A = Annotations;

/** The rules that each bean must keep by itself. */
export function validateBeans({ workspace, definitions }: Deployment, beans: readonly Bean[]): void {
  const ofObservers = new Set(definitions.observers.flatMap(({ call }) => call.parameters));
  for (const bean of beans) {
    checkScope(workspace, bean);
    if (bean.dependencies.some(({ source }) => source !== 'bean'))
      checkSpecialPoints(workspace, bean, ofObservers);
    if (bean.kind === 'class') checkRole(workspace, bean);
  }
  for (const type of workspace.types.endless) {
    workspace.findings.problem(
      'circular-inheritance',
      `${type.name} is its own supertype, or has more than ${MAX_INHERITANCE_DEPTH} levels above it.\n` +
        'Correct what it extends or implements.',
      type,
    );
  }
}

function checkScope({ findings, annotations, types }: Workspace, bean: Bean): void {
  const type = bean.types[0];
  if (bean.kind !== 'class' && type && types.isPrimitive(type)) {
    const normal = annotations.isNormalScope(bean.scope);
    if (normal || has(bean, A.Replaceable)) {
      findings.problem(
        'unproxyable-type',
        `${bean.label} is @${simpleName(normal ? bean.scope : A.Replaceable)}, but no proxy can stand for a ${formatType(type)}.\n` +
          'Make it @Singleton or @Dependent without @Replaceable, or wrap the value in an object.',
        bean,
      );
    }
  }
  if (has(bean, A.Eager) && !isApplicationWide(bean)) {
    findings.problem(
      'misplaced-annotation',
      `${bean.label} has @Eager, but is @${simpleName(bean.scope)}, so the boot has nowhere to keep an instance.\n` +
        'Make it @ApplicationScoped or @Singleton, or remove @Eager.',
      bean,
    );
  }
}

function checkSpecialPoints({ findings }: Workspace, bean: Bean, ofObservers: ReadonlySet<Dependency>): void {
  for (const dependency of bean.dependencies) {
    if (dependency.source === 'delegate' && (bean.kind !== 'class' || bean.role !== 'decorator')) {
      findings.problem(
        'invalid-decorator',
        `${describeDependency(dependency)} has @Delegate, but ${bean.label} is no decorator.\nAdd @Decorator to the class.`,
        dependency,
      );
    }
    if (dependency.type.id === Types.EventMetadata && !ofObservers.has(dependency)) {
      findings.problem(
        'misplaced-injection-point',
        `${describeDependency(dependency)} asks for the EventMetadata, but is no parameter of an observer.\nTake it as a further parameter of the observer method.`,
        dependency,
      );
    }
    if (dependency.type.id !== Types.InjectionPoint) continue;
    if (bean.scope === A.Dependent && creationDependencies(bean).includes(dependency)) continue;
    findings.problem(
      'misplaced-injection-point',
      `${describeDependency(dependency)} asks for the InjectionPoint, but ${
        bean.scope === A.Dependent ? 'an observer or disposer has none' : `${bean.label} is shared among many`
      }.\nOnly a @Dependent bean or producer can inject it.`,
      dependency,
    );
  }
}

function checkRole(workspace: Workspace, bean: ClassBean): void {
  const { role } = bean;
  if (role === 'bean' || role === 'static' || role === 'extension') return;
  const code = (
    {
      assisted: 'factory-mismatch',
      interceptor: 'invalid-interceptor',
      decorator: 'invalid-decorator',
    } as const
  )[role];
  const subject = role === 'assisted' ? `${bean.label}, which a factory makes,` : `The ${role} ${bean.label}`;
  const report = (fault: string): void => workspace.findings.problem(code, `${subject} ${fault}`, bean);
  const members = workspace.types.lineage(bean.type).flatMap(({ type }) => type.members ?? []);

  if (bean.scope !== A.Dependent)
    report(
      `is @${simpleName(bean.scope)}.\nRemove the scope, and keep shared state in a bean that it injects.`,
    );
  if (members.some((member) => isObserver(member) || has(member, A.Produces))) {
    report('has a producer or an observer.\nMove that to an ordinary bean.');
  }
  if (role === 'interceptor') {
    if (workspace.annotations.bindingsIn(bean.annotations).length === 0) {
      report('has no binding, so it wraps nothing.\nAdd an annotation made by interceptorBinding().');
    }
    const wraps = members.some(
      (member) =>
        has(member, A.AroundInvoke) ||
        has(member, A.AroundConstruct) ||
        (member.parameters?.length && (has(member, A.PostConstruct) || has(member, A.PreDestroy))),
    );
    if (!wraps) report('has no method that intercepts.\nMark one with @AroundInvoke.');
  }
  if (role === 'decorator' && !bean.dependencies.some(({ source }) => source === 'nothing')) {
    const count = bean.dependencies.filter(({ source }) => source === 'delegate').length;
    if (count !== 1) report(`has ${count} @Delegate injection points.\nIt needs exactly one.`);
  }
}

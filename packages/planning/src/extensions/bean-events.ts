// The events between definition and validation: they work on beans.
import {
  SinterError,
  type AfterBeanDiscovery,
  type InjectionTargetWrapper,
  type ProcessBean,
  type ProcessBeanAttributes,
  type ProcessInjectionPoint,
  type ProcessInjectionTarget,
  type ProcessObserverMethod,
  type SyntheticBean,
  type SyntheticObserver,
} from '#api';
import { appendTo, formatType, groupBy, isAsyncFunction, type Bean, type Observer } from '#model';
import {
  DEFAULT_OBSERVER_PRIORITY,
  isLifecycleObserver,
  wrapped,
  isBuiltInType,
  defineSyntheticBean,
  type Definitions,
} from '#resolution';
import { declareTypes, describeSynthetic, whyNoContext } from '#loading';
import { qualifierAccess } from '#loading';
import { requireValid } from '#loading';
import { configureBean, configurePoint, viewBean } from './bean-configurators.js';
import { dismissBuildTimeExtensions, refuseAtBuildTime } from './build-time.js';
import type { EventName, ExtensionRun, Guard, EventSubject } from './extension-run.js';
import type { EventOf } from './type-events.js';
import type { StepWrapper, Supplied } from '#loading';

export async function processBeans(
  run: ExtensionRun,
  definitions: Definitions,
  supplied: Supplied,
): Promise<void> {
  dismissBuildTimeExtensions(definitions, run.program.workspace.findings);
  definitions.observers = definitions.observers.filter((observer) => !isLifecycleObserver(observer));
  let round: Unannounced = {
    beans: definitions.beans.filter(
      (bean) => bean.kind !== 'synthetic' && (bean.kind !== 'class' || bean.role !== 'extension'),
    ),
    observers: definitions.observers.filter(({ bean }) => bean.role !== 'extension'),
  };
  while (round.beans.length > 0) {
    const vetoed = await announce(run, round, supplied);
    dropVetoed(definitions, vetoed);
    round = restoreSpecialized(
      definitions,
      round.beans.filter((bean) => vetoed.has(bean)),
    );
  }

  const [beans, observers] = [definitions.beans.length, definitions.observers.length];
  await addSynthetics(run, definitions, supplied);
  const added = { beans: definitions.beans.slice(beans), observers: definitions.observers.slice(observers) };
  dropVetoed(definitions, await announce(run, added, supplied));
  for (const bean of supplied.synthetics.keys())
    if (added.beans.includes(bean) && !definitions.beans.includes(bean)) supplied.synthetics.delete(bean);
}

/** Beans and observers that extensions have yet to hear of. */
interface Unannounced {
  readonly beans: readonly Bean[];
  readonly observers: readonly Observer[];
}

/** Fires the events of each bean, and returns what was vetoed. */
async function announce(
  run: ExtensionRun,
  { beans, observers }: Unannounced,
  supplied: Supplied,
): Promise<Set<Bean | Observer>> {
  const { program } = run;
  const { types } = program.workspace;

  /** Matches all the items at once, and returns the observers of each. */
  const audience = async <T>(
    event: EventName,
    items: () => readonly T[],
    subjectOf: (item: T) => EventSubject,
  ): Promise<(item: T) => Observer[]> => {
    let all: readonly T[] = [];
    const matches = await run.match(event, () => (all = items()).map(subjectOf));
    const byItem = new Map(all.map((item, index) => [item, matches![index]!]));
    return (item) => byItem.get(item) ?? [];
  };
  const [ofPoint, ofTarget, ofProducer, ofAttributes, ofBean, ofObserver] = await Promise.all([
    audience(
      'ProcessInjectionPoint',
      () => beans.flatMap((bean) => bean.dependencies),
      (dependency) => ({
        // A point that looks a type up, or sends it, is of interest to the observers of that type.
        types: [
          dependency.type,
          ...((isBuiltInType(dependency.type) || dependency.source === 'all') && dependency.type.args
            ? [wrapped(dependency).type]
            : []),
        ].flatMap((type) => types.closure(type)),
        annotations: dependency.qualifiers,
      }),
    ),
    audience('ProcessInjectionTarget', () => beans.filter(({ kind }) => kind === 'class'), subjectOfBean),
    audience('ProcessProducer', () => beans.filter(({ kind }) => kind === 'producer'), subjectOfBean),
    audience('ProcessBeanAttributes', () => beans, subjectOfBean),
    audience('ProcessBean', () => beans, subjectOfBean),
    audience(
      'ProcessObserverMethod',
      () => observers,
      ({ type, qualifiers }) => ({ types: types.closure(type), annotations: qualifiers }),
    ),
  ]);

  const vetoed = new Set<Bean | Observer>();
  const observersOf = groupBy(observers, ({ bean }): Bean => bean);
  const veto = (guard: Guard, subject: Bean | Observer) => (): void => {
    guard();
    vetoed.add(subject);
  };
  const announceObserver = async (observer: Observer): Promise<void> => {
    const { call, type, priority, async } = observer;
    const build = (guard: Guard): EventOf<ProcessObserverMethod> => ({
      observer: {
        declaringClass: observer.bean.label,
        method: call.name,
        type: formatType(type),
        priority,
        async,
        qualifiers: qualifierAccess(program.translator, () => observer.qualifiers, {}).qualifiers,
      },
      setPriority(changed) {
        guard();
        Object.assign(observer, { priority: changed });
      },
      veto: veto(guard, observer),
    });
    await run.fire(ofObserver(observer), call, build, () => vetoed.has(observer));
  };
  for (const bean of beans) {
    const holders =
      bean.kind === 'producer'
        ? [bean.declaringBean]
        : bean.kind === 'factory'
          ? bean.methods.map(({ product }) => product)
          : [];
    if (holders.some((holder) => vetoed.has(holder))) vetoed.add(bean);
    if (vetoed.has(bean)) continue;
    for (const dependency of bean.dependencies) {
      await run.fire(ofPoint(dependency), dependency, (guard): EventOf<ProcessInjectionPoint> => ({
        point: configurePoint(program, dependency, guard),
      }));
    }
    await run.fire(
      [...ofTarget(bean), ...ofProducer(bean)],
      bean,
      (guard, observer): EventOf<ProcessInjectionTarget> => ({
        bean: viewBean(program, bean),
        wrap(wrapper: InjectionTargetWrapper<unknown>) {
          guard();
          refuseAtBuildTime(observer, 'wrap', 'Add an interceptor binding to the class');
          appendTo(supplied.stepWrappers, bean, wrapper);
          bean.async ||= isAsyncWrapper(wrapper);
        },
      }),
    );
    const attributes = (guard: Guard): EventOf<ProcessBeanAttributes> => ({
      bean: configureBean(program, bean, guard),
      veto: veto(guard, bean),
    });
    await run.fire(ofAttributes(bean), bean, attributes, () => vetoed.has(bean));
    if (vetoed.has(bean)) continue;
    const isUnchanged = ofAttributes(bean).length === 0;
    const final = isUnchanged
      ? ofBean(bean)
      : ((await run.match('ProcessBean', () => [subjectOfBean(bean)], true))?.[0] ?? []);
    await run.fire(final, bean, (): EventOf<ProcessBean> => ({ bean: viewBean(program, bean) }));
    for (const observer of observersOf.get(bean) ?? []) await announceObserver(observer);
  }
  // An observer that an extension has added counts as the extension's own, which is not announced.
  for (const observer of observers) if (observer.bean.role === 'extension') await announceObserver(observer);
  return vetoed;
}

function dropVetoed(definitions: Definitions, vetoed: ReadonlySet<Bean | Observer>): void {
  for (const bean of definitions.beans.filter((each) => vetoed.has(each)))
    definitions.disabled.push({ bean, reason: 'an extension vetoed it' });
  for (const { bean, call } of definitions.observers.filter((each) => vetoed.has(each)))
    bean.dependencies = bean.dependencies.filter((each) => !call.parameters.includes(each));
  definitions.beans = definitions.beans.filter((bean) => !vetoed.has(bean));
  definitions.observers = definitions.observers.filter((each) => !vetoed.has(each) && !vetoed.has(each.bean));
}

/** Gives the place of each vetoed specializer back to the nearest enabled bean above it. */
function restoreSpecialized(definitions: Definitions, vetoed: readonly Bean[]): Unannounced {
  const { specialized, disabled } = definitions;
  const restored = vetoed.flatMap((bean) => {
    let above = specialized.get(bean);
    while (above?.beans.length === 0) above = specialized.get(above.parent);
    return above ?? [];
  });
  const round = {
    beans: restored.flatMap(({ beans }) => beans),
    observers: restored.flatMap(({ observers }) => observers),
  };
  for (const bean of round.beans)
    disabled.splice(
      disabled.findIndex((each) => each.bean === bean),
      1,
    );
  definitions.beans.push(...round.beans);
  definitions.observers.push(...round.observers);
  return round;
}

/** A wrapper makes the bean's creation async by having an `async` function for one of its steps. */
function isAsyncWrapper(wrapper: StepWrapper): boolean {
  return ['inject', 'postConstruct'].some((step) => isAsyncFunction(Reflect.get(wrapper, step)));
}

function subjectOfBean(bean: Bean): EventSubject {
  return { types: bean.types, annotations: [...bean.annotations, ...bean.qualifiers, { id: bean.scope }] };
}

function addSynthetics(run: ExtensionRun, definitions: Definitions, supplied: Supplied): Promise<void> {
  const { program } = run;
  const { translator, workspace } = program;
  return run.fire(
    run.observersOf('AfterBeanDiscovery'),
    undefined,
    (guard, adding): EventOf<AfterBeanDiscovery> => ({
      addBean(synthetic: SyntheticBean<unknown>) {
        guard();
        refuseAtBuildTime(adding, 'addBean', 'Write a producer, or add a class with addAnnotatedType()');
        const { call } = adding;
        const declared = declareTypes(program, synthetic);
        const description = declared && describeSynthetic(program, synthetic, declared);
        if (!description) return;
        const bean = defineSyntheticBean(workspace, description);
        definitions.beans.push(Object.assign(bean, { file: call.file, line: call.line }));
        supplied.synthetics.set(bean, synthetic);
      },
      addObserver(synthetic: SyntheticObserver<unknown>) {
        guard();
        refuseAtBuildTime(adding, 'addObserver', 'Add @Observes to a method of a bean');
        const { bean: own, call } = adding;
        if (typeof synthetic?.notify !== 'function')
          throw new SinterError('invalid-argument', 'An observer needs a type and a notify function.');
        const { type, qualifiers } = requireValid(
          translator.requirementOf({ type: synthetic.type, qualifiers: synthetic.qualifiers ?? [] }),
        );
        const observer: Observer = {
          // The observer counts as the extension's, which gives it a place in messages.
          bean: definitions.beans.find(
            (each) => each.kind === 'class' && each.type.id === own.type.id,
          ) as typeof own,
          call: { ...call, name: 'notify', parameters: [] },
          type,
          qualifiers,
          qualifierKeys: qualifiers.map((qualifier) => workspace.annotations.keyOf(qualifier)),
          priority: synthetic.priority ?? DEFAULT_OBSERVER_PRIORITY,
          async: synthetic.async ?? false,
          ifExists: false,
        };
        definitions.observers.push(observer);
        supplied.syntheticObservers.set(observer, synthetic);
      },
      addContext(context) {
        guard();
        refuseAtBuildTime(adding, 'addContext', 'Pass the context to createContainer()');
        const { id } = translator.referenceTo(context.scope, 'scope');
        const refusal = whyNoContext(id);
        if (refusal) throw new SinterError('invalid-argument', refusal);
        if (supplied.contexts.has(id))
          throw new SinterError(
            'invalid-argument',
            `@${workspace.annotations.get(id)!.label} has a context already.`,
          );
        supplied.contexts.set(id, context);
      },
    }),
  );
}

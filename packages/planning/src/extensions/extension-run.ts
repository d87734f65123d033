import { SinterError, type BeanManager } from '#api';
import {
  Annotations,
  findAnnotation,
  LifecycleEvents,
  simpleName,
  Types,
  type AnnotatedType,
  type AnnotationRef,
  type ClassBean,
  type ErrorCode,
  type Location,
  type Observer,
  type ObserverFilter,
  type TypeId,
  type TypeRef,
} from '#model';
import {
  acceptsEverything,
  type Conditions,
  defineBeans,
  describeDependency,
  isLifecycleObserver,
  matchObservers,
  planFor,
  preloadTask,
} from '#resolution';
import type { Program } from '#loading';
import { callMember } from '#loading';
import { LoadFailure } from '#loading';
import type { ExtensionMonitor, PlanningRequest } from '../request.js';

/** What one event is about. Observers narrow by its types and annotations. */
export interface EventSubject {
  readonly types: readonly TypeRef[];
  readonly annotations: readonly AnnotationRef[];
}

/** Throws once the observer that it belongs to has finished. */
export type Guard = () => void;

export type EventName = keyof typeof LifecycleEvents;

/** The extensions of one boot: their instances, and the delivery of events to them. */
export class ExtensionRun {
  readonly program: Program;
  readonly settings: PlanningRequest['settings'];
  readonly instances = new Map<TypeId, object>();
  readonly #beanManager: BeanManager;
  readonly #afterObserver: () => Promise<void>;
  readonly #executor: PlanningRequest['executor'];
  readonly #monitor: ExtensionMonitor | undefined;
  #observers: readonly Observer[] = [];

  constructor(
    { program, settings, executor, options }: PlanningRequest,
    beanManager: BeanManager,
    afterObserver: () => Promise<void>,
  ) {
    this.program = program;
    this.settings = settings;
    this.#executor = executor;
    this.#monitor = options.probe?.monitor;
    this.#beanManager = beanManager;
    this.#afterObserver = afterObserver;
  }

  /** Loads and creates the extensions. `ready` are those that the program has made itself. */
  async create(
    types: readonly AnnotatedType[],
    ready: ReadonlyMap<TypeId, object>,
    conditions: Conditions,
  ): Promise<void> {
    const { workspace, loader } = this.program;
    const { findings } = workspace;
    const { beans, observers } = defineBeans(workspace, types, {
      alternatives: [],
      interceptors: [],
      decorators: [],
      isBeanAnyway: () => true,
      conditions,
    });
    const lifecycle = observers.filter(isLifecycleObserver);
    for (const bean of beans.filter((each) => each.kind === 'class')) {
      if (!this.#isCreatable(bean, lifecycle, ready.has(bean.type.id))) continue;
      try {
        this.instances.set(
          bean.type.id,
          ready.get(bean.type.id) ?? (Reflect.construct(await loader.load(bean.type), []) as object),
        );
      } catch (error) {
        if (error instanceof LoadFailure) findings.problems.push(error.problem);
        else
          findings.problem(
            'extension-failed',
            `The extension ${bean.label} could not be created: ${messageOf(error)}`,
            bean,
          );
      }
    }
    this.#observers = lifecycle
      .filter(({ bean }) => this.instances.has(bean.type.id))
      .sort((a, b) => a.priority - b.priority);
  }

  observersOf(event: EventName): Observer[] {
    return this.#observers.filter(({ type }) => type.id === LifecycleEvents[event]);
  }

  /** For each subject, the observers of the event that want to hear of it. Undefined if none observes the event. */
  async match(
    event: EventName,
    subjects: () => readonly EventSubject[],
    inline = false,
  ): Promise<Observer[][] | undefined> {
    const observers = this.observersOf(event);
    if (observers.length === 0) return undefined;
    // Any one of an observer's annotations will do, so it has a filter for each.
    const filters = observers.flatMap((observer): (ObserverFilter & { observer: Observer })[] => {
      const wanted = this.#wantedAnnotations(observer);
      const { id, args } = observer.type;
      const type = args?.every((arg) => acceptsEverything(arg) && !arg.constraint) ? { id } : observer.type;
      return (wanted?.map((each) => [each]) ?? [[]]).map((qualifierKeys) => ({
        observer,
        type,
        qualifierKeys,
      }));
    });
    const id = LifecycleEvents[event];
    const queries = subjects().map(({ types, annotations }) => ({
      types: (types.length > 0 ? types : [{ id: 'never' }]).map((type) => ({ id, args: [type] })),
      qualifierKeys: annotations.map((annotation) => annotation.id),
    }));
    if (queries.length === 0) return [];
    const task = preloadTask(this.program.workspace, filters, queries);
    const onThreads = !inline && this.settings['bootstrap.preloaderThreadPoolSize'] > 0;
    const answers = onThreads ? await this.#executor.preload(task) : matchObservers(task);
    return answers.map((indexes) => [...new Set(indexes.map((index) => filters[index]!.observer))]);
  }

  /**
   * Calls the observers, each with an event of its own that stops working when it has finished.
   * What they throw becomes a problem. `isOver` ends the round early, as after a veto.
   */
  async fire(
    observers: readonly Observer[],
    subject: Location | undefined,
    build: (guard: Guard, observer: Observer) => object,
    isOver?: () => boolean,
  ): Promise<void> {
    const { findings } = this.program.workspace;
    for (const observer of observers) {
      const name = simpleName(observer.type.id);
      const label = `${observer.bean.label}.${observer.call.name}`;
      let running = true;
      const guard = (): void => {
        if (running) return;
        throw new SinterError(
          'event-expired',
          `This ${name} was given to ${label}, which has finished.\nUse an event only while its observer runs. The observer may be async.`,
        );
      };
      const addProblem = (message: string, { code = 'extension-problem' }: { code?: string } = {}): void => {
        guard();
        findings.problem(
          code as ErrorCode,
          `${message}\nReported by ${label}.`,
          subject?.file === undefined ? observer.call : subject,
        );
      };
      try {
        await this.bind(observer, Object.assign(build(guard, observer), { addProblem }), subject)();
      } catch (error) {
        findings.problem(
          'extension-failed',
          `${label} failed on ${name}: ${messageOf(error)}`,
          observer.call,
        );
      } finally {
        running = false;
        await this.#afterObserver();
      }
      if (isOver?.()) return;
    }
  }

  /** The call of an observer, which holds nothing else of this run. */
  bind({ bean, call, type }: Observer, event: object, subject?: Location): () => unknown {
    const instance = this.instances.get(bean.type.id)!;
    const notify = callMember.bind(undefined, call.static ? instance.constructor : instance, call, [
      event,
      ...call.parameters.map(() => this.#beanManager),
    ]);
    const monitor = this.#monitor;
    return (
      monitor?.bootEvent.bind(monitor, simpleName(type.id), `${bean.label}.${call.name}`, subject, notify) ??
      notify
    );
  }

  #wantedAnnotations({ call }: Observer): TypeId[] | undefined {
    const members = this.program.workspace.types.getClass(call.owner)?.members;
    const narrowing = findAnnotation(
      members?.find(({ name }) => name === call.name)?.annotations,
      Annotations.WithAnnotations,
    );
    if (!narrowing) return undefined;
    const ids = [narrowing.members?.value].flat().filter((id) => typeof id === 'string');
    if (ids.length === 0) {
      const message = `The annotations in @WithAnnotations on ${call.name} cannot be read.\nWrite @WithAnnotations(A) or @WithAnnotations([A, B]).`;
      this.program.workspace.findings.problem('unreadable-member', message, call);
    }
    return ids;
  }

  /** An extension runs before there are beans, so it cannot inject any. */
  #isCreatable(bean: ClassBean, lifecycle: readonly Observer[], isReady: boolean): boolean {
    const { workspace, booting } = this.program;
    const ofObservers = lifecycle
      .filter((observer) => observer.bean === bean)
      .flatMap(({ call }) => call.parameters);
    const impossible = [
      ...(isReady
        ? []
        : planFor(workspace, bean.type, true).constructorParameters.filter(({ optional }) => !optional)),
      ...bean.injections.flatMap(({ parameters }) => parameters),
      ...ofObservers.filter(({ type }) => type.id !== Types.BeanManager),
    ];
    for (const dependency of impossible) {
      workspace.findings.problem(
        'invalid-extension',
        `${describeDependency(dependency)} cannot be injected: an extension runs before there are beans.\n` +
          'Its boot observers may take the BeanManager, and its other observers any bean.',
        dependency,
      );
    }
    // Loadability is checked with the other beans, which reports these.
    const isUnreachable = bean.type.exportedAs === false || booting.get(bean.type.file ?? '') !== undefined;
    return (
      impossible.length === 0 &&
      (isReady || !isUnreachable || this.program.loader.known(bean.type.id) !== undefined)
    );
  }
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

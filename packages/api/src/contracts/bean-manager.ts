import type { Annotation, Qualifier } from '../annotations/targets.js';
import type { Event } from './events.js';
import type { Key } from './key.js';
import type { BeanInfo, Instance } from './lookup.js';

/** Owns the dependents that are created with it, until it is released. */
export interface CreationalContext extends AsyncDisposable {
  release(): Promise<void>;
}

/** The steps of a class's life, for a framework that manages the instances itself. */
export interface InjectionTarget<T> {
  /** Calls the constructor with its dependencies. */
  produce(context: CreationalContext): T;
  /** Fills the fields and calls the initializers. Returns a promise if one of those is async. */
  inject(instance: T, context: CreationalContext): void | Promise<void>;
  /** Returns a promise if a callback is async. */
  postConstruct(instance: T): void | Promise<void>;
  preDestroy(instance: T): Promise<void>;
}

/**
 * The container as a framework sees it. Any bean may inject it.
 *
 * @example
 * ```ts
 * const bean = manager.resolve(manager.getBeans<Clock>('Clock'))!;
 * await using context = manager.createCreationalContext();
 * manager.getReference(bean, context).now();
 * ```
 */
export interface BeanManager {
  /** All the beans that match, before alternatives settle among them. */
  getBeans<T>(type: Key<T>, ...qualifiers: Qualifier[]): BeanInfo<T>[];
  getBeansByName(name: string): BeanInfo[];
  /** The one that wins, or `undefined` of none. It throws if several remain. */
  resolve<T>(beans: readonly BeanInfo<T>[]): BeanInfo<T> | undefined;
  createCreationalContext(): CreationalContext;
  /** Without a context, a dependent lives as long as the container. */
  getReference<T>(bean: BeanInfo<T>, context?: CreationalContext): T;
  getReferenceAsync<T>(bean: BeanInfo<T>, context?: CreationalContext): Promise<T>;
  createInjectionTarget<T extends object>(type: Function & { prototype: T }): InjectionTarget<T>;
  select<T>(type: Key<T>, ...qualifiers: Qualifier[]): Instance<T>;
  event<T>(type: Key<T>, ...qualifiers: Qualifier[]): Event<T>;
  isContextActive(scope: Annotation<'scope'>): boolean;
}

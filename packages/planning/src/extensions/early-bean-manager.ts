import { SinterError, type BeanManager } from '#api';

/** Where an extension's `BeanManager` leads: to the container's own once there is one. */
export interface ManagerSlot {
  readonly final?: BeanManager;
  readonly provisional?: () => BeanManager | undefined;
}

/** The `BeanManager` that extensions get while there is no container yet. */
export function earlyBeanManager(slot: ManagerSlot): BeanManager {
  return new Proxy({} as BeanManager, {
    get(_, name) {
      if (typeof name !== 'string' || !METHODS.has(name)) return undefined;
      return (...args: unknown[]): unknown => {
        const manager = slot.final ?? slot.provisional?.();
        if (manager) return Reflect.apply(Reflect.get(manager, name) as Function, manager, args);
        throw new SinterError(
          'too-early',
          `BeanManager.${name}() was called before the beans had been validated.\n` +
            'Call it from an AfterDeploymentValidation observer, or set nonPortableMode to work with the beans known so far.',
        );
      };
    },
  });
}

const METHODS: ReadonlySet<string> = new Set(
  Object.keys({
    getBeans: 0,
    getBeansByName: 0,
    resolve: 0,
    createCreationalContext: 0,
    getReference: 0,
    getReferenceAsync: 0,
    createInjectionTarget: 0,
    select: 0,
    event: 0,
    isContextActive: 0,
  } satisfies Record<keyof BeanManager, 0>),
);

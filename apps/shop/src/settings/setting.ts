import { Eager, Extension, Observes, Produces, qualifier, Singleton, WithAnnotations } from 'sinter-di';
import type { InjectionPoint, ProcessAnnotatedType } from 'sinter-di';

/** Injects a number from the environment: `@Inject @Setting({ name: 'LIMIT', otherwise: 10 }) limit!: number`. */
export const Setting = qualifier<{ name?: string; otherwise?: number }>('Setting', {
  nonbinding: ['name', 'otherwise'],
});

@Singleton
export class Settings {
  @Produces
  @Setting
  read(point: InjectionPoint): number {
    const { name, otherwise }: { name: string; otherwise: number } = point.qualifier(Setting);
    const text = process.env[name];
    const value = text ? Number(text) : otherwise;
    if (!Number.isFinite(value)) throw new RangeError(`${name} is "${text}".\nSet it to a number.`);
    return value;
  }
}

/**
 * An extension takes part in planning. This one has each bean with a setting created at the start, so that a bad value
 * stops the shop from opening. It depends on source alone, so its work is stored with the plan.
 */
@Extension({ buildTime: true })
export class EarlySettings {
  @Observes
  @WithAnnotations(Setting)
  hasten({ type }: ProcessAnnotatedType): void {
    type.add(Eager);
  }
}

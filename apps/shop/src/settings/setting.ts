import { Extension, Observes, qualifier, WithAnnotations } from 'sinter-di';
import type { AfterBeanDiscovery, ProcessInjectionPoint } from 'sinter-di';

/** Injects a number from the environment: `@Inject @Setting({ name: 'LIMIT', otherwise: 10 }) limit!: number`. */
export const Setting = qualifier<{ name: string; otherwise: number }>('Setting');

/** An extension takes part in the boot. This one adds a bean for each setting, or says which is no number. */
@Extension
export class Settings {
  readonly #wanted = new Map<string, { members: { name: string; otherwise: number }; value: number }>();

  @Observes
  @WithAnnotations(Setting)
  collect(event: ProcessInjectionPoint): void {
    const members: { name: string; otherwise: number } = event.point.qualifier(Setting);
    const text = process.env[members.name];
    const value = text ? Number(text) : members.otherwise;
    if (!Number.isFinite(value)) event.addProblem(`${members.name} is "${text}".\nSet it to a number.`);
    this.#wanted.set(`${members.name} ${members.otherwise}`, { members, value });
  }

  @Observes
  provide(event: AfterBeanDiscovery): void {
    for (const { members, value } of this.#wanted.values()) {
      event.addBean({ types: ['number'], qualifiers: [Setting(members)], create: () => value });
    }
  }
}

import { adoptMarks, mark, SinterError, type Marks } from '#api';
import type { BundledCode } from '#model';
import type { EmbeddedProject } from './embedded-project.js';

export const WIRING_VERSION = 1;

/** What the wiring module passes to `embedWiring`. A generated one is kept in users' repositories. */
export interface Wiring {
  readonly version: number;
  readonly project: EmbeddedProject;
  readonly loaders: Readonly<Record<string, () => unknown>> | BundledCode['loaderOf'];
  /** From the plugin: where the calls that it has written into the modules record their marks. */
  readonly marks?: Marks;
  /** From `sinter generate`: the way to each class and annotation, with its id and a class's name. */
  readonly exported?: readonly (readonly [read: () => unknown, id: string, name?: string])[];
}

let embedded: Wiring | undefined;

/**
 * Called by the code that the plugin and `sinter generate` write, and not for other use. From then on, no boot in the
 * process reads its project from disk.
 */
export function embedWiring(wiring: object): void {
  const { version, marks } = wiring as Wiring;
  if (version !== WIRING_VERSION) {
    const message = `The wiring module has version ${version}, and this Sinter reads version ${WIRING_VERSION}.\nUpgrade Sinter, or run "sinter generate" again.`;
    throw new SinterError('stale-wiring', message);
  }
  if (marks) adoptMarks(marks);
  embedded = wiring as Wiring;
}

/** For tests that run more than one built app in a process. */
export function forgetWiring(): void {
  embedded = undefined;
  adoptMarks({ ids: new WeakMap(), values: new Map() });
}

export function currentEmbedded(): Wiring | undefined {
  return embedded;
}

/** This waits for a boot, since the wiring module may run before a module that is in an import cycle with it. */
export function markExports({ exported = [] }: Wiring): void {
  for (const [read, id, name] of exported) {
    try {
      mark(read(), id, name);
    } catch {
      // Its module has still not run, so the program cannot have the value either.
    }
  }
}

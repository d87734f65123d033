import { SinterError } from '#api';
import { addLateMarks, currentMarks, forgetMarks, markInto, removeLateMarks, type Marks } from '#api/marks';
import { adoptSeparateMarks } from '../released/marks.js';
import { WIRING_VERSION, type Wiring } from './wiring.js';

/** A wiring that the program has handed over, with the way from a type's id to the class that carries its mark. */
export interface EmbeddedWiring extends Wiring {
  readonly marked: (id: string) => Function | undefined;
}

let embedded: EmbeddedWiring | undefined;

/**
 * Called by the code that the plugin and `sinter generate` write, and not for other use. From then on, no boot in the
 * process reads its project from disk.
 */
export function embedWiring(wiring: object): void {
  const { version, project, loaders, marks = currentMarks(), exported, codeCaches } = wiring as Wiring;
  if (version !== WIRING_VERSION) {
    const message = `The wiring module has version ${version}, and this Sinter reads version ${WIRING_VERSION}.\nUpgrade Sinter, or run "sinter generate" again.`;
    throw new SinterError('stale-wiring', message);
  }
  adoptSeparateMarks(marks);
  const marked = exported ? markOnDemand(exported) : (id: string) => marks.values.get(id);
  embedded = { version, project, loaders, exported, codeCaches, marked };
}

export function currentWiring(): EmbeddedWiring | undefined {
  return embedded;
}

/** For tests that run more than one built app in a process. */
export function forgetWiring(): void {
  embedded = undefined;
  forgetMarks();
}

/**
 * The wiring module may run before a module that is in an import cycle with it, so the exports are marked only when a
 * mark is asked for. The container that asks may belong to another bundle, and this one may never boot.
 */
function markOnDemand(exported: NonNullable<Wiring['exported']>): EmbeddedWiring['marked'] {
  const values: Marks['values'] = new Map();
  let waiting = exported;
  function markWaiting(): void {
    waiting = waiting.filter(([read, id, name]) => {
      try {
        return markInto(values, read(), id, name) === undefined;
      } catch {
        // Its module has still not run, so the program cannot have the value either.
        return true;
      }
    });
    if (waiting.length === 0) removeLateMarks(markWaiting);
  }
  addLateMarks(markWaiting);
  return (id) => {
    if (waiting.length > 0 && !values.has(id)) markWaiting();
    return values.get(id);
  };
}

import type * as Building from '#building';
import type * as Wiring from '#wiring';

/** It needs the parser at once, which most commands can do without. */
export function loadWiring(): typeof Wiring {
  return require('#wiring') as typeof Wiring;
}

export function loadBuilding(): typeof Building {
  return require('#building') as typeof Building;
}

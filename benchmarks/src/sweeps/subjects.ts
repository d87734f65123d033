import { join } from 'node:path';
import { flavours } from 'tools/generator';
import { REPOSITORY, transpile } from '../node.js';
import { counted } from '../scale.js';
import type { Workshop } from '../workshop.js';

/** A project on which a setting is swept. */
export interface Subject {
  readonly label: string;
  readonly size: number;
  root(workshop: Workshop): string;
}

const SHOP = join(REPOSITORY, 'apps/shop');
let shopCompiled = false;

export const shop: Subject = {
  label: 'apps/shop',
  size: 50,
  root() {
    if (!shopCompiled) transpile(SHOP);
    shopCompiled = true;
    return SHOP;
  },
};

export function beanFiles(size: number): Subject {
  return { label: counted(size, 'files'), size, root: (workshop) => workshop.sources(flavours.sinter, size) };
}

export function generatedApp(beans: number): Subject {
  return {
    label: counted(beans, 'beans'),
    size: beans,
    root: (workshop) => workshop.app(flavours.sinter, { beans }).directory,
  };
}

/** An extension that watches the boot, and `size` observers, two for each type of event. */
export function observers(size: number): Subject {
  return {
    label: counted(size, 'observers'),
    size,
    root: (workshop) => workshop.program(`observers-${size}`, observerSources(size)),
  };
}

function observerSources(size: number): Record<string, string> {
  const sources: Record<string, string> = {
    'audit.ts': `import { Extension, Observes, type ProcessAnnotatedType, type ProcessBean } from 'sinter-di';
export interface Audited {}
@Extension export class Audit {
  seen = 0;
  @Observes type(event: ProcessAnnotatedType<Audited>) { this.seen++; }
  @Observes bean(event: ProcessBean<Audited>) { this.seen++; }
}`,
  };
  for (let index = 0; index < size / 2; index++) {
    sources[`topic-${index}.ts`] = `import { Observes, Singleton, Startup, type Event } from 'sinter-di';
import type { Audited } from './audit.js';
export class Happened${index} { heard = 0; }
@Singleton export class Listener${index} implements Audited {
  @Observes first(event: Happened${index}) { event.heard++; }
  @Observes second(event: Happened${index}) { event.heard++; }
}
@Singleton export class Speaker${index} {
  constructor(private readonly event: Event<Happened${index}>) {}
  @Observes start(startup: Startup) {
    const payload = new Happened${index}();
    this.event.fire(payload);
    if (payload.heard !== 2) throw new Error('An observer was missed.');
  }
}`;
  }
  return sources;
}

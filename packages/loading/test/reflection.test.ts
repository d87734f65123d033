import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { createExecutor, discover } from '@sinter/discovery';
import { readClass } from '@sinter/loading';
import {
  ApplicationScoped,
  createContainer,
  Inject,
  Named,
  Observes,
  Produces,
  qualifier,
  Singleton,
} from 'sinter-di';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failure, project, REPOSITORY, withCode } from '../../../tools/fixture/index.js';

async function unscanned(options) {
  const container = await createContainer({ discovery: false, ...options });
  onTestFinished(() => container.close());
  return container;
}

test('classes and synthetic beans work without reading a file', async () => {
  const Fast = qualifier('Fast');
  const heard = [];
  abstract class Engine {}
  class Started {}
  @Singleton
  @Fast
  class Turbo extends Engine {
    @Produces @Named('port') port(): number {
      return 80;
    }
    @Observes on(event: Started) {
      heard.push(event);
    }
  }
  @ApplicationScoped
  class Car {
    @Inject @Named('port') port!: number;
    @Inject('Clock') clock: unknown;
    @Inject('Event<Started>') started: unknown;
    constructor(@Fast public engine: Engine) {}
  }
  const spies = ['readFileSync', 'readdirSync', 'statSync', 'existsSync', 'openSync'].map((name) =>
    vi.spyOn(fs, name),
  );
  syncBuiltinESMExports();
  const container = await unscanned({
    classes: [Car, Turbo],
    beans: [
      {
        types: ['Clock'],
        scope: Singleton,
        dependencies: [{ type: 'number', qualifiers: [Named('port')] }],
        create: async (port) => `clock ${port}`,
      },
    ],
  });
  // Node itself reads the planner's code when that is first needed.
  const planner = join(REPOSITORY, 'packages/planning/dist/index.js');
  const reads = spies.flatMap((spy) => spy.mock.calls).filter(([path]) => path !== planner);
  vi.restoreAllMocks();
  syncBuiltinESMExports();

  const car = container.get(Car);
  car.started.fire(new Started());
  expect([car.port, car.clock, car.engine, heard.length]).toEqual([
    80,
    'clock 80',
    container.get(Engine, Fast),
    1,
  ]);
  expect([reads, container.report().files.found]).toEqual([[], 0]);
});

test('a synthetic bean is destroyed, and one that is malformed is a problem', async () => {
  const destroy = vi.fn();
  const container = await unscanned({
    beans: [
      { types: [Map], scope: ApplicationScoped, name: 'map', create: () => new Map([[1, 2]]), destroy },
    ],
  });
  expect(container.getByName('map').get(1)).toBe(2);
  await container.close();
  expect(destroy).toHaveBeenCalledWith(new Map([[1, 2]]));
  const error = await failure(
    unscanned({ beans: [{ types: [] }, { types: ['A'], scope: Inject, create() {} }] }),
  );
  expect(error.problems).toEqual([
    withCode('invalid-synthetic-bean', /lacks its types/),
    withCode('invalid-synthetic-bean', /@Inject is not a scope/),
  ]);
});

test('where reflection cannot know a type, the error says so', async () => {
  interface Clock {
    now(): number;
  }
  @Singleton
  class WithInterface {
    constructor(readonly clock: Clock) {}
  }
  class WithoutMetadata {
    constructor(readonly other: WithInterface) {}
  }
  const error = await failure(unscanned({ classes: [WithInterface, WithoutMetadata] }));
  expect(error.problems).toEqual([
    withCode(
      'unsupported-type',
      /WithInterface was not scanned, and reflection sees only Object[^]*@Inject\(KeyA, KeyB\)/,
    ),
    withCode('unsupported-type', /no type metadata/),
  ]);
});

test('under standard decorators, keys supply every type', async () => {
  const { Car, Wheel, Parts } = project(
    `@Dependent export class Wheel {}
    @Singleton export class Parts { @Produces('Horn') horn() { return 'beep'; } }
    @Singleton @Inject(Wheel, 'Horn') export class Car { @Inject(Wheel) spare; constructor(public wheel, public horn) {} }`,
    { standard: true },
  ).load();
  const car = (await unscanned({ classes: [Car, Wheel, Parts] })).get(Car);
  expect([car.spare instanceof Wheel, car.wheel instanceof Wheel, car.horn]).toEqual([true, true, 'beep']);
});

test('both readers give the same model wherever reflection can know it', async () => {
  const fixture = project(
    `export const Tier = qualifier<{ level: number; tags: string[] }>('Tier');
    export class Ping {}
    @Singleton export class Dep {}
    export class Base { @Inject protected inherited!: Dep; get size() { return 1; } }
    @ApplicationScoped @Tier({ level: 2, tags: ['a'] }) @Priority(3) export class Bean extends Base {
      @Inject @Named('port') port!: number;
      constructor(dep: Dep, @Named('host') host: string) { super(); }
      @Inject init(@Tier({ level: 1, tags: [] }) dep: Dep) {}
      @Produces @Singleton static make(dep: Dep): Ping { return new Ping(); }
      @Observes({ ifExists: true }) on(ping: Ping) {}
      @PostConstruct async start() {}
      plain() {}
    }`,
    { compilerOptions: { emitDecoratorMetadata: true, noCheck: true, types: [] } },
  );
  execFileSync(join(REPOSITORY, 'node_modules/.bin/tsc'), ['-p', fixture.root]);
  const executor = createExecutor({ threadPoolType: 'NONE' });
  const [module] = (
    await discover(fixture.root, { mode: 'annotated', include: [], exclude: [], cache: false }, executor)
  ).modules;
  const identifier = {
    classId: ({ name }) => `app:src/app.ts#${name}`,
    annotationId: ({ id, label }) => id ?? `app:src/app.ts#${label}`,
  };

  // Reflection knows no places, no parameter names, no fields without decorators, and not every return type.
  const knowable = ({ id, superclass, annotations, parameters, members = [], shape }) => ({
    id,
    superclass,
    annotations,
    parameters: parameters?.map(({ type, annotations }) => ({ type, annotations })),
    methods: [shape?.methods ?? [], shape?.async ?? []],
    members: members
      .map((member) => ({
        ...member,
        line: undefined,
        column: undefined,
        parameters: member.parameters?.map(({ type, annotations }) => ({ type, annotations })),
      }))
      .toSorted((a, b) => a.name.localeCompare(b.name)),
  });
  expect(module.types.map(({ name }) => name)).toEqual(['Ping', 'Dep', 'Base', 'Bean']);
  for (const scanned of module.types)
    expect(knowable(readClass(fixture.load()[scanned.name], identifier))).toEqual(knowable(scanned));
});

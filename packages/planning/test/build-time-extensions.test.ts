import { expect, test } from 'vitest';
import { matching, problems, project } from '../../../tools/fixture/index.js';

const SOURCES = {
  'names.ts': `export const CHOSEN = 'French';`,
  'greeters.ts': `export interface Greeter { greet(): string }
    @Singleton @Alternative export class French implements Greeter { greet() { return 'salut'; } }
    @Singleton @Alternative export class Dutch implements Greeter { greet() { return 'hoi'; } }
    export class Desk { constructor(readonly greeter: Greeter) {} }`,
  'chooser.ts': `import { Extension, Named, Observes, Singleton, type AfterTypeDiscovery, type BeforeBeanDiscovery } from 'sinter-di';
    import { CHOSEN } from './names.js';
    @Extension({ buildTime: true }) export class Chooser {
      @Observes add(event: BeforeBeanDiscovery) { console.log('ran'); event.addAnnotatedType('Desk').add(Singleton, Named('desk')); }
      @Observes choose(event: AfterTypeDiscovery) { event.enable('alternatives', CHOSEN); }
    }`,
  'main.ts': `const container = await createContainer();
    console.log(container.report().plan, container.getByName('desk').greeter.greet());`,
};

test('a build-time extension runs only when a plan is made, and again when its code has changed', async () => {
  const app = project(SOURCES);
  const run = async () => (await app.run()).stdout;
  expect([await run(), await run(), await run()]).toEqual([
    'ran\nmade salut',
    'ran\nmade salut',
    'stored salut',
  ]);
  app.write({ 'chooser.ts': SOURCES['chooser.ts'].replace('CHOSEN); }', "CHOSEN && 'Dutch'); }") });
  expect([await run(), await run()]).toEqual(['ran\nmade hoi', 'stored hoi']);
  app.write({ 'chooser.ts': SOURCES['chooser.ts'] });
  await run();
  app.write({ 'names.ts': `export const CHOSEN = 'Dutch';` });
  expect(await run()).toBe('ran\nmade hoi');
});

test('it is no bean, and cannot leave code behind', async () => {
  const imports = `import { Extension, Observes, Produces, Singleton, Startup, type AfterBeanDiscovery, type BeforeShutdown, type ProcessInjectionTarget } from 'sinter-di';`;
  expect(
    await problems(`${imports}
      @Extension({ buildTime: true }) export class Early {
        @Observes add(event: AfterBeanDiscovery) { event.addBean({ types: ['number'], create: () => 1 }); }
        @Observes wrap(event: ProcessInjectionTarget<User>) { event.wrap({}); }
        @Observes end(event: BeforeShutdown) {}
        @Observes start(event: Startup) {}
      }
      @Singleton export class User { constructor(early: Early) {} }`),
  ).toEqual(
    matching(
      /cannot call addBean\(\), since a stored plan holds no functions.\nWrite a producer/,
      /cannot call wrap\(\)/,
      /Early.end observes BeforeShutdown, but a build-time extension is gone by then/,
      /Early.start observes Startup/,
      /unsatisfied-dependency[^]*it is a build-time extension/,
    ),
  );
});

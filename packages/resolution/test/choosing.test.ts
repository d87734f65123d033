import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { boot, matching, problems, project, withCode } from '../../../tools/fixture/index.js';

function setEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

const MAILER = `export interface Mailer {}
  @Dependent export class Signup { constructor(readonly mailer: Mailer) {} }`;
const mailerOf = async (beans, options?) => {
  const { container, Signup } = await boot(`${MAILER} ${beans}`, options);
  return container.get(Signup).mailer.constructor.name;
};

describe('@Reserve', () => {
  const PRINT = '@Dependent @Reserve export class Print implements Mailer {}';
  test.each([
    ['serves alone', '', 'Print'],
    ['yields to an ordinary bean', '@Dependent export class Smtp implements Mailer {}', 'Smtp'],
    [
      'yields to a higher reserve',
      '@Dependent @Reserve @Priority(-5) export class File implements Mailer {}',
      'File',
    ],
    [
      'ignores a disabled alternative',
      '@Dependent @Alternative export class Fake implements Mailer {}',
      'Print',
    ],
    [
      'yields to a bean that fits less closely',
      'export type Both = Mailer & Sms; export interface Sms {} export class Twin {} @Dependent export class P { @Produces both(): Both { return new Twin(); } }',
      'Twin',
    ],
    [
      'passes to its producers',
      'export class Made {} @Dependent @Reserve @Priority(1) export class P { @Produces m(): Mailer { return new Made(); } }',
      'Made',
    ],
  ])('%s', async (_, beans, expected) => {
    expect(await mailerOf(`${PRINT} ${beans}`)).toBe(expected);
  });

  test('two without a priority tie, and one cannot also be an alternative', async () => {
    expect(
      await problems(`${MAILER} ${PRINT} @Dependent @Reserve export class File implements Mailer {}
      @Dependent @Reserve @Alternative export class Odd {}`),
    ).toEqual(matching(/2 beans are a Mailer[^]*is a reserve with no priority/, /Odd has both @Alternative/));
  });

  test("a child's reserve yields to its parent's bean", async () => {
    const { container, Print, Smtp } = await boot(`${MAILER} @Dependent export class Smtp implements Mailer {}
      @Reserve export class Print implements Mailer {}`);
    expect((await container.createChild({ classes: [Print] })).get('Mailer')).toBeInstanceOf(Smtp);
  });
});

describe('@IfEnv', () => {
  const BY_ENV = `@Dependent @IfEnv('MAIL=smtp') export class Smtp implements Mailer {}
    @Dependent @IfEnv('MAIL') @IfEnv('!MAIL=smtp') export class Other implements Mailer {}
    export class Quiet {}
    @Dependent export class Mailers { @Produces @IfEnv('!MAIL') quiet(): Mailer { return new Quiet(); } }`;

  test('each boot follows its own environment, also with a stored plan', async () => {
    const app = project(`${MAILER} ${BY_ENV}`);
    const seen = [];
    for (const value of ['smtp', 'smtp', 'smtp', '', undefined, undefined]) {
      setEnv('MAIL', value);
      const container = await app.boot({ bootstrap: { unusedBeans: { excludeType: 'Signup' } } });
      seen.push(`${container.get('Signup').mailer.constructor.name} ${container.report().plan}`);
    }
    expect(seen).toEqual([
      'Smtp made',
      'Smtp made',
      'Smtp stored',
      'Other made',
      'Quiet made',
      'Quiet stored',
    ]);
  });

  test('it disables observers, interceptors, specializers and extensions without a word', async () => {
    const { container, Van, log } = await boot(
      `export const Logged = interceptorBinding('Logged');
      export const Dev = stereotype('Dev', Dependent, IfEnv('NO_SUCH'));
      @Dependent @Logged export class Van { go() {} @Observes @IfEnv('NO_SUCH') up(_: Startup) { log.push('up'); } }
      @Dev @Specializes export class Truck extends Van {}
      @Interceptor @Logged @IfEnv('NO_SUCH') export class Logging { @AroundInvoke a(call: InvocationContext) { log.push('call'); } }
      @Extension @IfEnv('NO_SUCH') export class Tool { @Observes a(_: BeforeBeanDiscovery) { log.push('tool'); } }`,
      { interceptors: ['Logging'] },
    );
    container.get(Van).go();
    expect([container.get(Van).constructor, log, container.report().warnings]).toEqual([Van, [], []]);
  });

  test('a disabled bean is a near miss, and a condition must be readable', async () => {
    expect(
      await problems(`${MAILER} @Dependent @IfEnv('NO_SUCH') export class Smtp implements Mailer {}
      @Dependent @IfEnv('=x') export class A {}
      @Dependent @IfEnv(String(1)) export class B {}`),
    ).toEqual(
      matching(
        /matches, but is disabled by @IfEnv\("NO_SUCH"\)/,
        /no valid condition/,
        /cannot be read from source/,
      ),
    );
  });
});

describe('@All', () => {
  const PLUGINS = `export interface Plugin {} export const Paid = qualifier('Paid');
    @Dependent export class Plain implements Plugin { @PreDestroy end() { log.push('end'); } }
    @ApplicationScoped @Priority(5) @Paid export class First implements Plugin {}
    @Dependent @Priority(-1) export class Slow implements Plugin { @PostConstruct async init() { await sleep(); this.ready = true; } }
    @Dependent @Reserve export class Fallback implements Plugin {}`;
  const names = (list) => list.map((each) => each.constructor.name);

  test('it injects every match but the bean itself, in order, and keeps and owns them', async () => {
    const app = project(`${PLUGINS} export interface Nothing {}
      @Dependent @Unremovable export class Host implements Plugin {
        @All @Paid paid!: readonly Plugin[];
        @Inject @All none!: Nothing[];
        constructor(@All readonly all: Plugin[], readonly typed: Qualified<Plugin[], typeof All>) {}
      }`);
    for (const plan of ['made', 'made', 'stored']) {
      const container = await app.boot();
      const host = await container.getAsync('Host');
      expect([names(host.all), names(host.paid), host.none, host.all[2].ready]).toEqual([
        ['First', 'Plain', 'Slow'],
        ['First'],
        [],
        true,
      ]);
      expect([names(host.typed), container.report().plan]).toEqual([names(host.all), plan]);
      await container.destroy(host);
      expect(app.log.splice(0)).toEqual(['end', 'end']);
    }
  });

  test('cycles and wrong types are found at boot, and a plain array is told of it', async () => {
    expect(
      await problems(`export interface Plugin {}
      @Singleton export class Host { constructor(@All all: Plugin[]) {} }
      @Singleton export class Back implements Plugin { constructor(host: Host) {} }
      @Singleton export class One { @All one!: Plugin; }
      @Singleton export class Bare { constructor(all: Plugin[]) {} }`),
    ).toEqual(
      matching(
        /Host -> Back -> Host/,
        /One.one has @All, but its type Plugin is no array/,
        /To inject every Plugin \(1 found\), add @All/,
      ),
    );
  });
});

test('a class that the code passes around is kept, and one that it only names or constructs is not', async () => {
  const app = project({
    'beans.ts': ['Passed', 'Listed', 'Spaced', 'Made', 'Keyed', 'Tested']
      .map((name) => `@Singleton export class ${name} {}`)
      .join('\n'),
    'uses.ts': `import { Passed, Listed, Made, Keyed, Tested } from './beans.js'; import * as all from './beans.js';
      declare function resolve(type: unknown): unknown;
      export const table = { list: Listed };
      export function handle(x: Passed) { return [() => resolve(Passed), resolve(all.Spaced), new Made(), x instanceof Tested]; }
      @Singleton export class Unused { @Inject(Keyed) keyed!: Keyed; }`,
  });
  const container = await app.boot();
  const isKept = (name) => {
    try {
      return Boolean(container.get(name));
    } catch {
      return false;
    }
  };
  expect(['Passed', 'Listed', 'Spaced', 'Made', 'Keyed', 'Tested'].filter(isKept)).toEqual([
    'Passed',
    'Listed',
    'Spaced',
  ]);
});

test("another library's decorators are not lost in silence", async () => {
  const app = project({
    'other.ts': ['Cron', 'InjectQueue', 'Column']
      .map((name) => `export const ${name} = (_: string) => () => {};`)
      .join('\n'),
    'app.ts': `import { Cron, InjectQueue, Column } from './other.js';
      @Singleton export class Queue {}
      export abstract class Job { @Cron('3') sweep() {} }
      @Singleton export class Cleanup extends Job {}
      @Singleton @Eager export class Jobs {
        @InjectQueue('a') field!: Queue;
        @Column('b') name = '';
        constructor(@InjectQueue('mail') mail: Queue) {}
      }`,
  });
  expect((await app.boot()).report().warnings).toEqual([
    withCode('foreign-injection', /^Jobs\(mail\) has @InjectQueue of src\/other.ts.*type alone/),
    withCode('foreign-injection', /^Jobs.field has @InjectQueue.*stays undefined/),
    withCode('removed-decorated-bean', /^Cleanup has @Cron/),
  ]);
});

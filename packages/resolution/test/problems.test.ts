import { DeploymentError, SinterError } from 'sinter-di';
import { expect, test, vi } from 'vitest';
import { boot, failure, matching, problems, project } from '../../../tools/fixture/index.js';

test('a problem shows its place, a path to it and the near misses', async () => {
  const fixture = project({
    'payments/processor.ts': `export interface PaymentProcessor {}
export const PayBy = qualifier<{ method: string }>('PayBy');`,
    'payments/card.ts': `import { PayBy, type PaymentProcessor } from './processor.js';
@ApplicationScoped @PayBy({ method: 'card' })
export class CardProcessor implements PaymentProcessor {}`,
    'payments/cheque.ts': `import { PayBy, type PaymentProcessor } from './processor.js';
@PayBy({ method: 'cheque' })
export class ChequeProcessor implements PaymentProcessor {}`,
    'checkout.ts': `import { PayBy, type PaymentProcessor } from './payments/processor.js';
@ApplicationScoped export class Checkout {
  @Inject @PayBy({ method: 'cheque' }) private payments!: PaymentProcessor;
}
@ApplicationScoped export class OrderRoutes { constructor(checkout: Checkout) {} }`,
  });
  const error = await failure(fixture.boot());
  expect(error).toBeInstanceOf(DeploymentError);
  expect(error).toBeInstanceOf(SinterError);
  expect(error.stack).toMatch(/add @ApplicationScoped\n\n {4}at .*fixture/);
  expect(error.problems).toMatchObject([
    { code: 'unsatisfied-dependency', file: 'src/checkout.ts', line: 3, column: 3 },
  ]);
  expect(error.message).toBe(`Sinter found 1 problem in 3 beans.

1) [unsatisfied-dependency] No bean is a PaymentProcessor with @PayBy({ method: "cheque" }).

   src/checkout.ts:3:3
   3 |   @Inject @PayBy({ method: 'cheque' }) private payments!: PaymentProcessor;

   Needed by: OrderRoutes -> Checkout.payments
   Near misses:
     CardProcessor    src/payments/card.ts:3     has @PayBy({ method: "card" })
     ChequeProcessor  src/payments/cheque.ts:3   matches, but has no scope: add @ApplicationScoped`);
});

test('all problems come together, those of unused beans too, before any module is loaded', async () => {
  const fixture = project({
    'a.ts': `log.push('loaded');
      export interface Missing {} export interface Twice {}
      @Singleton export class One implements Twice {}
      @Singleton export class Two implements Twice {}
      @Singleton export class Needy { constructor(missing: Missing,
        twice: Twice) {} }
      @Singleton export class Egg { constructor(hen: Hen) {} }
      @Dependent export class Hen { @Inject egg!: Egg }`,
  }).write({ 'b.ts': '@Singleton export class Broken {\n  oops(: void\n}' }, { build: false });
  const error = await failure(fixture.boot());
  expect(error.problems.map(({ code, file, line }) => `${code} ${file}:${line}`)).toEqual([
    'unsatisfied-dependency src/a.ts:5',
    'ambiguous-dependency src/a.ts:6',
    'circular-dependency src/a.ts:7',
    'syntax-error src/b.ts:2',
  ]);
  expect(fixture.log).toEqual([]);
});

test('a cycle of pseudo-scoped beans shows the loop', async () => {
  expect(
    await problems(`@Singleton export class A { constructor(b: B) {} }
      @Dependent export class B { @Inject c!: C }
      @Singleton export class C { @Inject init(a: A) {} }`),
  ).toEqual([
    `[circular-dependency] These beans need each other in order to be created: A -> B -> C -> A.
  A(b) needs B, at src/app.ts:1
  B.c needs C, at src/app.ts:2
  C.init(a) needs A, at src/app.ts:3
Make one of them, such as A, @ApplicationScoped, or inject it as a Provider<T>.`,
  ]);
});

test('a bean that injects its own product is a cycle, unless the producer is static', async () => {
  const source = (modifier) =>
    `@ApplicationScoped export class A { @Inject n!: number; @Produces ${modifier} make(): number { return 1; } }`;
  expect(await problems(source(''))).toEqual(matching(/A -> A.make -> A[^]*Make the producer static/));
  expect((await boot(source('static'))).container.get('A').n).toBe(1);
});

test('annotations that would do nothing are problems', async () => {
  expect(
    await problems(`export const Fast = qualifier('Fast');
      @Singleton @ApplicationScoped export class Both {}
      @Singleton export class Forgot { @Fast both!: Both }
      @Dependent @Eager export class Early {}
      @Singleton export class Callback { @PostConstruct init(both: Both) {} }
      @Singleton export class Untyped { @Produces make() { return Math.random(); } }
      @Singleton export class Text { @Produces @ApplicationScoped text(): string { return ''; } }`),
  ).toEqual(
    matching(
      /conflicting-scopes/,
      /Add @Inject or @Produces/,
      /has @Eager, but is @Dependent/,
      /has parameters/,
      /Declare its return type/,
      /unproxyable-type/,
    ),
  );
});

test('a class that is its own supertype is a problem', async () => {
  expect(
    await problems(
      `export interface A extends B {} export interface B extends A {}\n@Singleton export class C implements A {}`,
    ),
  ).toEqual(matching(/circular-inheritance\] A is its own supertype/));
});

test('a forgotten scope behind an optional point, or on an observer, is a warning', async () => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const { container } = await boot(`
    export interface Cache {}
    export class Memory implements Cache {}
    export class Audit { @Observes start(_: Startup) {} }
    @Singleton export class App { @Inject cache?: Cache }`);
  expect(container.report().warnings.map(({ code }) => code)).toEqual(['not-a-bean', 'optional-near-miss']);
  expect(emit.mock.calls.map(([text]) => text)).toEqual(
    matching(/Audit.start is never called/, /Memory .* has no scope/),
  );
  emit.mockRestore();
});

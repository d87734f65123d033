// Programs for the compiler to judge. In a mistake, `«wrong|right»` marks the place: the program must fail
// with the first, and compile with the second, which shows that it fails for that reason alone.
import type { Dialect } from './app.js';

export const DECLARATIONS = `
  export interface Clock { now(): number }
  export class Order { id = 1 }
  export abstract class Base { abstract run(): void }
  export class Hidden { private constructor() {} }
  export enum Level { Low, High }
  export const Fast = qualifier('Fast');
  export const PayBy = qualifier<{ method: 'card' | 'cheque' }>('PayBy');
  export const Region = qualifier<{ name: string; zone: number }>('Region');
  export const Param = qualifier<{ value: string }>('Param', { nonbinding: ['value'] });
  export const Tuned = qualifier<{ level?: Level }>('Tuned');
  export const Logged = interceptorBinding('Logged');
  export const Retry = interceptorBinding<{ times: number }>('Retry', { nonbinding: ['times'] });
  export const Service = stereotype('Service', ApplicationScoped, Logged);
  export const TenantScoped = scope('TenantScoped');
  export const Cheque = PayBy({ method: 'cheque' });
  export declare const container: Container;`;

type Programs = Record<Dialect | 'both', Record<string, string>>;

export const MISTAKES: Programs = {
  both: {
    'a bare @Inject on a class': '@«Inject|Inject(Order)» class A {}',
    '@Inject() on a class': '@«Inject()|Singleton()» class A {}',
    '@Produces on a class': '@«Produces|Singleton» class A {}',
    '@Observes on a class': '@«Observes|Singleton» class A {}',
    '@Observes on a field': 'class A { @«Observes|Inject» order!: Order }',
    '@Observes on a getter': 'class A { @«Observes|Produces» get order() { return new Order(); } }',
    '@PostConstruct on a field': 'class A { @«PostConstruct|Produces» init = () => {} }',
    '@PreDestroy() on a setter': 'class A { @«PreDestroy()|Inject()» set order(order: Order) {} }',
    '@Disposes on an accessor': 'class A { @«Disposes|Inject» accessor order!: Order }',
    '@AroundInvoke on a class': '@«AroundInvoke|Interceptor» class A {}',
    '@Interceptor on a method': 'class A { @«Interceptor|AroundInvoke» run() {} }',
    '@Specializes on a static method': 'class A { @«Specializes|Produces» static run() {} }',
    '@Vetoed on a field': 'class A { @«Vetoed|Inject» order!: Order }',
    '@Delegate on a method': 'class A { @«Delegate|Inject» run() {} }',
    '@Priority without a value': '@«Priority|Priority(1)» class A {}',
    '@Priority with text': `@Priority(«'1'|1») class A {}`,
    '@Typed without parentheses': '@«Typed|Typed<[Clock]>()» class A {}',
    '@CreatedWith a method that is not there': `@CreatedWith<Clock>(«'then'|'now'») class A {}`,
    'an unknown option of @Observes':
      'class A { @Observes({ «ifExist|ifExists»: true }) on(order: Order) {} }',
    'an option for a scope that has none': `@«RequestScoped|SessionScoped»({ id: 'a' }) class A {}`,
    '@Initialized of no scope':
      'class A { @Observes @Initialized(«Fast|TenantScoped») on(event: ContextEvent) {} }',
    'a wrong member value': `@PayBy({ method: «'cash'|'card'» }) class A {}`,
    'an unknown member': `@PayBy({ method: 'card'«, fee: 1|» }) class A {}`,
    'a missing member': `@Region({ name: 'eu'«|, zone: 1» }) class A {}`,
    'no members on a class': `@PayBy«|({ method: 'card' })» class A {}`,
    'no members on a field': `class A { @Inject @Param«|('id')» id!: string }`,
    'no members on a method': 'class A { @Retry«|({ times: 1 })» run() {} }',
    'empty parentheses': `@PayBy(«|{ method: 'card' }») class A {}`,
    'members for a qualifier that has none': '@Fast(«{ level: 1 }|») class A {}',
    'the short form without a member named value': `@«PayBy|Param»('card') class A {}`,
    'the short form with a wrong type': `@Param(«1|'1'») class A {}`,
    'an unknown nonbinding member': `qualifier<{ a: 1 }>('Q', { nonbinding: [«'b'|'a'»] });`,
    'a qualifier among included bindings': `interceptorBinding('B', { includes: [«Fast|Logged»] });`,
    'an included binding without its members': `interceptorBinding('B', { includes: [Retry«|({ times: 1 })»] });`,
    'a binding without its members in a stereotype': `stereotype('S', Retry«|({ times: 1 })»);`,
    '@Priority without a value in a stereotype': `stereotype('S', Priority«|(1)»);`,
    'a lookup without the members': `container.get(Order, PayBy«|({ method: 'card' })»);`,
    'a lookup by a scope': 'container.get(Order, «Singleton|Fast»);',
    'a lookup by a binding': 'container.select(Order, «Logged|Fast»);',
    'a wrong payload': `container.event(Order).fire(«'order'|new Order()»);`,
    'a wrong type from a lookup': 'const found: «Clock|Order» = container.get(Order);',
    'a wrong setting': `createContainer({ bootstrap: { loading: «'late'|'lazy'» } });`,
    'Qualified by a scope': 'type A = Qualified<Clock, typeof «Singleton|Fast»>;',
    'Qualified by a list with a binding': 'type A = Qualified<Clock, [typeof Fast, typeof «Logged|Any»]>;',
    'Qualified with a wrong value': `type A = Qualified<Clock, typeof PayBy, { method: «'cash'|'card'» }>;`,
    'Qualified with an unknown member': `type A = Qualified<Clock, typeof PayBy, { method: 'card'«; fee: 1|» }>;`,
    'Qualified with a misspelt optional member':
      'type A = Qualified<Clock, typeof Tuned, { «levl|level»: Level.Low }>;',
    'Qualified with a missing member': `type A = Qualified<Clock, typeof Region, { name: 'eu'«|; zone: 1» }>;`,
    'Qualified with no members': `type A = Qualified<Clock, typeof PayBy«|, { method: 'card' }»>;`,
    'Qualified with members for a qualifier that has none':
      'type A = Qualified<Clock, typeof Fast«, { level: 1 }|»>;',
    'Qualified with members for an applied qualifier': `type A = Qualified<Clock, typeof «Cheque|PayBy», { method: 'card' }>;`,
    'Qualified by a list without the members':
      'type A = Qualified<Clock, [typeof Fast, typeof «PayBy|Cheque»]>;',
  },
  legacy: {
    'a scope on a parameter': 'class A { constructor(@«Singleton|Fast» clock: Clock) {} }',
    'a binding on a parameter': 'class A { run(@«Logged|Fast» clock: Clock) {} }',
    '@Observes on a parameter': 'class A { on(@«Observes|Any» order: Order) {} }',
    '@Disposes on a parameter': 'class A { close(@«Disposes|Any» order: Order) {} }',
    'no members on a parameter': `class A { constructor(@Param«|('id')» id: string) {} }`,
  },
  standard: {
    '@PostConstruct on a #private field': 'class A { @«PostConstruct|Inject» #order!: Order }',
  },
};

export const VALID: Programs = {
  both: {
    scopes: `
      @ApplicationScoped class A {} @Singleton() class B {} @Dependent class C {} @RequestScoped class D {}
      @SessionScoped class E {} @SessionScoped({ id: 'f' }) class F {} @ConversationScoped() class G {}
      @TenantScoped class H {} @Service() class I {} export const Local = scope('Local', { normal: false });`,
    'any kind of class': `
      @Singleton abstract class A {} @Singleton class B<T> { private constructor(readonly value: T) {} }
      @Singleton @Named export default class {}`,
    marks: `
      @Singleton @Eager @Unremovable @Alternative @Priority(1) @Specializes @Replaceable @Typed<[Order]>()
      class A extends Order {}
      @Vetoed class B {}
      @CreatedWith<(id: number) => Order>() class C {} @CreatedWith<Clock>('now') class D {}`,
    injection: `
      @Inject(Order, 'Clock') class A {
        @Inject private a!: Clock; @Inject() protected readonly b?: Clock; @Inject(Base) c!: Base;
        @Inject('Clock') @Fast d!: Clock; @Inject static e: Clock; @Inject accessor f!: Clock;
        @Inject set g(clock: Clock) {} @Inject init(clock: Clock) {} @Inject(Order, 'Clock', Hidden) more(a: Order, b: Clock, c: Hidden) {}
        @Inject @Any all!: Instance<Clock>; @Inject @Default placed!: Event<Order>; @Inject point!: InjectionPoint;
      }`,
    producers: `
      class A {
        @Produces @Named('a') @Singleton @Eager a = 1; @Produces() @Fast get b() { return 1; }
        @Produces(Order) @RequestScoped @Alternative @Priority(1) async c() { return new Order(); }
        @Produces @Typed<[Order]>() @Replaceable @Unremovable @Service static d() { return new Order(); }
        @Disposes @Fast close(order: Order) {} @Disposes() static async end(order: Order) {}
      }`,
    'methods of every form': `
      class A {
        @PostConstruct private async init() {} @PreDestroy() protected end() {}
        @Logged generic<T>(value: T): T { return value; } @Logged arrow = () => 1; @Logged *items() {}
        on(order: Order): void;
        @Observes on(order: Order) {}
        @Observes any<T>(this: A, event: T) {}
      }`,
    qualifiers: `
      @Fast @Fast() @Cheque @PayBy({ method: 'card' }) @Param('id') @Param({ value: 'id' }) @Named @Named()
      @Named('a') @Named({ value: 'a' }) @Tuned @Tuned() @Tuned({ level: Level.High }) class A {}
      const Flag = qualifier<{ value: boolean; note?: string }>('Flag');
      const Tags = qualifier<{ value: string[] }>('Tags');
      interface Sized { size: number }
      const Size = qualifier<Sized>('Size');
      @Flag(true) @Flag({ value: false, note: '' }) @Tags(['a']) @Size({ size: 1 }) class B {}
      export const list: Qualifier[] = [Fast, Cheque, Named('a'), Default, Any, Tuned, Param('a'), qualifier('Q')];`,
    Qualified: `
      type FromQuery<Name extends string> = Qualified<string, typeof Param, { value: Name }>;
      type Quick<T> = Qualified<T, typeof Fast>;
      class A {
        constructor(
          readonly a: Quick<Clock>, b: Qualified<Clock, typeof PayBy, { method: 'card' }>, c: FromQuery<'id'>,
          d: Qualified<Clock, typeof Cheque>, e: Qualified<Clock, [typeof Fast, typeof Cheque]>,
          f: Qualified<Clock, typeof Named, { value: 'a' }>, g: Qualified<Instance<Clock>, typeof Any>,
          h: Qualified<Clock, typeof Tuned>, i: Qualified<Clock, typeof Tuned, { level: Level.Low }>,
          j: Qualified<Quick<Clock>, typeof Region, { name: 'eu'; zone: 1 }>, k: Qualified<Clock, typeof Fast, {}>,
          l: Qualified<Clock, [typeof Fast, typeof PayBy], { method: 'card' }>,
        ) { a.now(); c.trim(); }
        @Inject named!: Qualified<Clock, typeof Named>;
        @Observes on(event: Qualified<ContextEvent, typeof Initialized, { value: typeof RequestScoped }>) {}
      }`,
    interception: `
      export const Safe = interceptorBinding('Safe', { includes: [Logged, Retry({ times: 2 })] });
      export const Mock = stereotype('Mock', Service, Alternative, Priority(1), Named, Eager, Retry({ times: 1 }));
      @Interceptor @Retry({ times: 0 }) @Priority(1) class A {
        @AroundInvoke async run(call: InvocationContext) { call.parameters = [call.binding(Retry).times]; return call.proceed(); }
        @AroundConstruct make(call: InvocationContext) { return call.proceed(); }
      }
      @Decorator class B implements Partial<Clock> { @Inject @Delegate @Any next!: Clock; now() { return 1; } }`,
    events: `
      class A {
        @Observes @Priority(1) @Fast a(order: Order) {} @Observes({ ifExists: true }) b(event: Startup) {}
        @ObservesAsync() async c(order: Order) {} @Observes @Destroyed(RequestScoped) static d(event: ContextEvent) {}
      }
      export const sent: Promise<Order> = container.event(Order, Fast).select(Cheque).fireAsync(new Order());`,
    extensions: `
      @Extension class A {
        @Observes @WithAnnotations([Retry, Inject]) a(event: ProcessAnnotatedType<Order>) { event.type.name; event.veto(); }
        @Observes b(event: AfterBeanDiscovery) {
          event.addBean<Clock>({
            types: ['Clock'], qualifiers: [Fast], scope: Singleton, dependencies: [Order, { type: 'Clock', qualifiers: [Cheque] }],
            create: async (order: Order) => ({ now: () => order.id }), destroy: (clock) => void clock.now(),
          });
        }
      }`,
    lookups: `
      export async function run(point: InjectionPoint) {
        await using own = await createContainer({ root: new URL(import.meta.url), classes: [Order], alternatives: [Base, 'Clock'], importModule: (url) => import(url) });
        own.get(Base).run(); own.get(Hidden); own.get<Clock>('Clock', Named('a')).now(); unwrap(await own.getAsync(Order, Fast)).id;
        for (const order of own.select(Order, Any).select(Fast)) order.id;
        for await (const order of own.select<object>('Order').select(Order, Cheque)) order.id;
        await using handle = own.inject(new Order());
        const id: number = await own.withRequest(async () => handle.get().id);
        own.withReplacement({ type: Order, qualifiers: [Fast] }, { id }, () => point.qualifier(Param).value.trim());
        return currentContainer().createChild({ beans: [{ types: [Order], create: () => new Order() }] });
      }`,
    'exported annotations, whose types a declaration file must name': `
      export const a = Named('a'), b = Retry({ times: 1 }), c = Fast(), d = SessionScoped({ id: 'd' }), e = Fast, f = PayBy;
      export const g = Initialized(RequestScoped), h = Tuned, i = Singleton;`,
  },
  legacy: {
    parameters: `
      class A {
        constructor(@Fast a: Clock, @Inject(Order) @Named('b') private b: Order, @Delegate @Inject c: Clock, @Param('d') d: string) {}
        @Produces make(@Cheque clock: Clock) { return clock; } @Produces static other(@Any() clock: Clock) { return clock; }
      }`,
  },
  standard: {
    '#private members': `
      class A {
        @Inject @Fast #a!: Clock; @Inject accessor #b!: Clock; @Inject static #c: Clock;
        @PostConstruct #init() {} @Produces get #order() { return new Order(); }
      }`,
  },
};

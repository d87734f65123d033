// Small NestJS applications, each with what it prints. They run in both module formats, and under NestJS 10 to 12.
const HEAD = `import { Catch, Controller, forwardRef, Get, Inject, Injectable, Module, Optional, Scope, Sse, UseFilters, UseGuards, UseInterceptors } from '@nestjs/common';
import { NestFactory, REQUEST } from '@nestjs/core';
import { All, ApplicationScoped, Dependent, Eager, Interceptor, interceptorBinding, AroundInvoke, Named, Observes, PostConstruct, PreDestroy, Priority, Produces, RequestScoped, Shutdown, Singleton, Startup, type Event, type InjectionPoint, type InvocationContext, type Provider } from 'sinter-di';
import { SinterModule } from 'sinter-di/nestjs';
const log = console.log, sleep = (ms = 5) => new Promise((resolve) => setTimeout(resolve, ms));
const context = (module) => NestFactory.createApplicationContext(module, { logger: false, abortOnError: false });
`;

const program = (app, output, others = {}) => ({
  files: {
    'app.ts': HEAD + app,
    'main.ts': `import { main } from './app.js'; main().catch((error) => console.log(error.message));`,
    ...others,
  },
  output,
});

const serving = (adapter) =>
  program(
    `import { ${adapter}Adapter } from '@nestjs/platform-${adapter.toLowerCase()}';
    import { interval, map, take } from 'rxjs';
    let controllers = 0;
    @RequestScoped export class Trail { steps = []; constructor(@Inject(REQUEST) readonly request: any) {} }
    @ApplicationScoped export class Caller { constructor(@Inject(REQUEST) private request: any) {} get name() { return this.request.headers.name; } }
    @Injectable() class Guard { constructor(private trail: Trail) {} async canActivate() { await sleep(); return this.trail.steps.push('guard') > 0; } }
    @ApplicationScoped export class Timing { constructor(private trail: Trail) {} intercept(_, next) { this.trail.steps.push('interceptor'); return next.handle(); } }
    @Catch() class Filter { constructor(private trail: Trail) {} catch(_, host) { host.switchToHttp().getResponse().send(this.trail.steps + ',filter'); } }
    @Controller() @UseGuards(Guard) @UseInterceptors(Timing) @UseFilters(Filter) class Routes {
      constructor(private trail: Trail, private caller: Caller) { controllers++; }
      @Get('ok') ok() { return this.caller.name + ' ' + this.trail.request.headers.name + ' ' + this.trail.steps; }
      @Get('fail') fail() { throw new Error(); }
      @Sse('stream') stream() { return interval(2).pipe(take(2), map(() => ({ data: this.caller.name }))); }
    }
    @Module({ imports: [SinterModule.forRoot()], controllers: [Routes] }) class App {}
    export async function main() {
      const app = await NestFactory.create(App, new ${adapter}Adapter(), { logger: false, abortOnError: false });
      await app.listen(0, '127.0.0.1');
      const get = async (path, name) => (await fetch(await app.getUrl() + path, { headers: { name, connection: 'close' } })).text();
      log((await Promise.all([get('/ok', 'ada'), get('/ok', 'bo'), get('/fail', 'cy')])).join(' | '));
      log((await get('/stream', 'di')).match(/data: .*/g).join(), controllers);
      await app.close();
    }`,
    'ada ada guard,interceptor | bo bo guard,interceptor | guard,interceptor,filter\ndata: di,data: di 1',
  );

export const PROGRAMS = {
  'each side injects the other, by type and by token': program(
    `export interface Mailer { send(): string }
    export interface Plugin {}
    export interface Tag { owner: string }
    const InjectStore = () => Inject('STORE');
    @Injectable() export class Settings { from = 'shop'; }
    @Injectable({ scope: Scope.TRANSIENT }) export class Note {}
    @ApplicationScoped export class Smtp implements Mailer, Plugin {
      @Inject('STORE') store: Record<string, number> | undefined;
      constructor(private settings: Settings, @InjectStore() readonly same: any, @Optional() @Inject('NONE') readonly none: string, readonly note: Note, readonly other: Note, readonly later: Provider<Settings>) {}
      send() { return [this.settings.from, this.store.size, this.same === this.store, this.none, this.note === this.other, this.later.get() === this.settings].join(); }
    }
    @Singleton @Named('CLOCK') export class Clock { now = 7; @Produces tag(point: InjectionPoint): Tag { return { owner: point.declaringClass }; } }
    @Injectable() export class Signup {
      constructor(readonly mailer: Mailer, @All readonly plugins: Plugin[], readonly clock: Clock, @Inject('CLOCK') readonly named: object, readonly tag: Tag, readonly sent: Event<string>) { log(mailer.send()); }
    }
    @Module({ providers: [Settings, Note, { provide: 'STORE', useFactory: async () => (await sleep(), { size: 3 }) }] }) class Private {}
    @Module({ imports: [SinterModule.forRoot(), Private], providers: [Signup, { provide: 'NOW', inject: [Clock], useFactory: (clock) => clock.now }] }) class App {}
    export async function main() {
      for (let count = 0; count < 3; count++) {
        const app = await context(App);
        const { plugins, clock, named, tag } = app.get(Signup);
        log(plugins.length, clock === named, clock === app.get(Clock), tag.owner, app.get('NOW'), app.get(Smtp).store.size, app.get(SinterModule).container.report().plan);
        await app.close();
      }
    }`,
    ['made', 'made', 'stored']
      .map((plan) => `shop,3,true,,false,true\n1 true true Signup 7 3 ${plan}`)
      .join('\n'),
  ),

  'consumers start after, and end before, what they use': program(
    `const hooks = (name) => class {
      async onModuleInit() { await sleep(); log('init', name); }
      async onModuleDestroy() { await sleep(); log('destroy', name); }
      onApplicationShutdown(signal) { log('shutdown', name, signal); }
    };
    @Injectable() export class Db extends hooks('Db') {}
    @ApplicationScoped export class Store {
      constructor(db: Db) {}
      @PostConstruct async open() { await sleep(); log('init Store'); }
      @Observes up(_: Startup) { log('up Store'); }
      @Observes down(_: Shutdown) { log('down Store'); }
      @PreDestroy async close() { await sleep(); log('destroy Store'); }
    }
    @Injectable() export class Cache extends hooks('Cache') { constructor(store: Store) { super(); } }
    @ApplicationScoped @Eager export class Orders {
      constructor(cache: Cache) {}
      @PostConstruct open() { log('init Orders'); }
      @PreDestroy close() { log('destroy Orders'); }
    }
    @Injectable() export class Api extends hooks('Api') { constructor(orders: Orders) { super(); } onApplicationBootstrap() { log('up Api'); } }
    @Module({ providers: [Api] }) class Deep {}
    @Module({ imports: [Deep], providers: [Cache] }) class Middle {}
    @Module({ imports: [SinterModule.forRoot(), Middle], providers: [Db] }) class App {}
    export async function main() { await (await context(App) as any).close('SIGTERM'); }`,
    [
      'init Db, init Store, init Cache, init Orders, init Api, up Store, up Api',
      'destroy Api, down Store, shutdown Api SIGTERM, destroy Orders, destroy Cache, shutdown Cache SIGTERM',
      'destroy Store, destroy Db, shutdown Db SIGTERM',
    ]
      .join(', ')
      .replaceAll(', ', '\n'),
  ),

  "Nest's decorators and hooks work on a bean, once each, and a cycle across both works": program(
    `import { EventEmitter2, EventEmitterModule, OnEvent } from '@nestjs/event-emitter';
    import { ScheduleModule, Timeout } from '@nestjs/schedule';
    export const Logged = interceptorBinding('Logged');
    @Interceptor @Logged @Priority(1) export class Logging { @AroundInvoke around(call: InvocationContext) { log('around'); return call.proceed(); } }
    export interface Caller { name: string }
    @Injectable() export class Desk { name = 'desk'; constructor(readonly caller: Caller) {} }
    @ApplicationScoped export class Jobs implements Caller {
      constructor(private desk: Desk) {}
      get name() { return this.desk.name; }
      onModuleInit() { log('hook'); }
      @OnEvent('ping') @Logged ping() { log('ping'); }
      @Timeout(1) once() { log('timer'); }
    }
    @ApplicationScoped export class Idle { constructor() { log('created'); } }
    @Module({ imports: [SinterModule.forRoot(), EventEmitterModule.forRoot(), ScheduleModule.forRoot()], providers: [Desk] }) class App {}
    export async function main() {
      const app = await context(App);
      await sleep(50);
      app.get(EventEmitter2).emit('ping');
      log(app.get(Desk).caller.name, app.get(Idle) instanceof Idle);
      await app.close();
    }`,
    'hook\ntimer\naround\nping\ndesk true',
  ),

  'a missing, request-scoped or ambiguous provider fails the start-up by name': program(
    `@Injectable() export class Lost {}
    @Injectable({ scope: Scope.REQUEST }) export class Visit {}
    @Injectable() export class Bubbled { constructor(visit: Visit) {} }
    @ApplicationScoped @Eager export class Needy { constructor(lost: Lost, @Inject('URL') url: string, bubbled: Bubbled) {} }
    const giving = (url) => [{ provide: 'URL', useValue: url }];
    const stubs = [Lost, { provide: Bubbled, useValue: {} }];
    @Module({ imports: [SinterModule.forRoot()], providers: [Visit, Bubbled] }) class Bare {}
    @Module({ providers: giving('a') }) class First {}
    @Module({ imports: [SinterModule.forRoot(), First], providers: [...stubs, ...giving('b')] }) class Second {}
    export async function main() {
      for (const module of [Bare, Second])
        await context(module).catch((error) => error.problems.forEach(({ message }) => log(message.split('\\n')[0])));
    }`,
    [
      'Needy(lost) needs Lost, which is no bean, and which no module of the NestJS application provides.',
      'Needy(url) needs "URL", which is no bean, and which no module of the NestJS application provides.',
      'Needy(bubbled) needs Bubbled, which is request-scoped in Nest, because it depends on Visit.',
      'Needy(url) needs "URL", of which Second and First each provide their own.',
    ].join('\n'),
  ),

  'a binding on a class that Nest constructs is reported': program(
    `export const Admin = interceptorBinding('Admin');
    @Controller() export class Users { @Admin remove() {} }
    @Module({ imports: [SinterModule.forRoot()], controllers: [Users] }) class App {}
    export async function main() { await context(App).catch((error) => log(error.code, error.problems[0].message.split('\\n')[0])); }`,
    'not-intercepted Users has @Admin, but Nest constructs it, so Sinter cannot act on that.',
  ),

  'overrideProvider replaces a bean, by its class or the name of its type': program(
    `import { Test } from '@nestjs/testing';
    export interface Mailer { send(): string }
    @Singleton export class Smtp implements Mailer { constructor(@Inject('SMTP') url: string) {} @PostConstruct async connect() { log('real'); } send() { return 'smtp'; } }
    @ApplicationScoped export class Clock { now() { return 1; } }
    @ApplicationScoped export class Signup { constructor(private mailer: Mailer, private clock: Clock) {} run() { return this.mailer.send() + this.clock.now(); } }
    @Injectable() export class Desk { constructor(readonly signup: Signup, readonly mailer: Mailer) {} }
    @Module({ imports: [SinterModule.forRoot()], providers: [Desk] }) class App {}
    export async function main() {
      const module = await Test.createTestingModule({ imports: [App] })
        .overrideProvider('Mailer').useValue({ send: () => 'fake' })
        .overrideProvider(Clock).useClass(class { now() { return 2; } }).compile();
      await module.init();
      log(module.get(Desk).signup.run(), module.get(Desk).mailer.send(), module.get(Signup).run(), module.get(Clock).now());
      await module.close();
    }`,
    'fake2 fake fake2 2',
  ),

  'a request has its contexts under Express': serving('Express'),
  'a request has its contexts under Fastify': serving('Fastify'),
};

export const COMPILER_OPTIONS = { experimentalDecorators: true, emitDecoratorMetadata: true, noCheck: true };

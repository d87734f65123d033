// Generated classes and operations, run on a plain instance and on every kind of reference. All must give one trace.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { project } from '../../../tools/fixture/index.js';

const MEMBERS = {
  method: (name, arity) =>
    `${name}(${parameters(arity)}) { return ['${name}', ++this.#count, ...arguments]; }`,
  marked: (name, arity) => `@Mark ${name}(${parameters(arity)}) { return ++this.#count; }`,
  caller: (name, _, other) =>
    `${name}() { return ['${name}', typeof this.${other} === 'function' ? this.${other}(1) : this.${other}]; }`,
  async: (name, arity) => `async ${name}(${parameters(arity)}) { return ++this.#count; }`,
  generator: (name) => `async *${name}() { yield ++this.#count; }`,
  arrow: (name, arity) => `${name} = (${parameters(arity)}) => ['${name}', ++this.#count];`,
  wrapped: (name, arity) =>
    `${name} = Object.assign((${parameters(arity)}) => ++this.#count, { label: '${name}' });`,
  field: (name, arity) => `${name} = ${arity};`,
  accessor: (name) => `get ${name}() { return this.#count; } set ${name}(value) { this.#count = value; }`,
};
const DATA = new Set(['field', 'accessor']);
const parameters = (arity) => ['a', 'b', 'c'].slice(0, arity).join();

const REFERENCES = {
  application: '@ApplicationScoped',
  request: '@RequestScoped',
  replaceable: '@Singleton @Replaceable',
  intercepted: '@Singleton @Passed',
  both: '@ApplicationScoped @Passed',
  decorated: '@ApplicationScoped',
  product: '@Vetoed',
  wrapper: '@Vetoed',
};

const TOOLS = `import 'reflect-metadata';
  export const Mark = (_, key, { value }) => { value.role = key; Reflect.defineMetadata('route', '/' + key, value); };
  export const Passed = interceptorBinding('Passed');
  @Interceptor @Passed @Priority(1) export class Pass { @AroundInvoke wrap(call: InvocationContext) { return call.proceed(); } }
  export class Base { inherited(a, b) { return 'base'; } }`;

function sourceOf(members, id) {
  const body = members.map(([kind, arity], index) =>
    MEMBERS[kind](`m${index}`, arity, index > 0 ? `m${index - 1}` : 'inherited'),
  );
  const classes = Object.entries({ plain: '@Vetoed', ...REFERENCES }).map(
    ([kind, marks]) => `${marks} export class ${kind}${id} extends Base {
      #count = 0; constructor() { super(); Object.assign(this, { undeclared: 7 }); } toString() { return 'text'; }
      ${body.join('\n')} }`,
  );
  return `import { Base, Mark, Passed } from './tools.js'; ${classes.join('\n')}
    @Decorator @Priority(1) export class Decorating${id} implements Partial<Base> {
      @Inject @Delegate next!: decorated${id}; inherited(a, b) { return this.next.inherited(a, b); } }
    @Singleton export class Maker${id} {
      @Produces @ApplicationScoped one(): product${id} { return new product${id}(); }
      @Produces two(factory: InterceptionFactory): wrapper${id} { return factory.intercept(new wrapper${id}(), [Passed]); } }`;
}

const MAIN = `import { mock } from 'node:test'; import { spyOn as jestSpy } from 'jest-mock'; import { spyOn as viSpy } from '@vitest/spy';
  import sinon from 'sinon'; import { readFileSync } from 'node:fs'; import { Base } from './tools.js';
  async function settled(value) {
    if (Array.isArray(value)) return Promise.all(value.map(settled));
    return value?.next ? (await value.next()).value : value;
  }
  async function use(it, name) { return settled(typeof it[name] === 'function' ? it[name](1, 2) : it[name]); }
  const SPIES = {
    jest: (it, name) => { const spy = jestSpy(it, name); return [() => spy.mock.calls.length, () => spy.mockRestore()]; },
    vitest: (it, name) => { const spy = viSpy(it, name); return [() => spy.mock.calls.length, () => spy.mockRestore()]; },
    sinon: (it, name) => { const spy = sinon.spy(it, name); return [() => spy.callCount, () => spy.restore()]; },
    node: (it, name) => { const spy = mock.method(it, name); return [() => spy.mock.callCount(), () => spy.mock.restore()]; },
    hand: (it, name) => {
      const original = it[name]; let calls = 0;
      it[name] = function (...args) { calls++; return original.apply(this, args); };
      return [() => calls, () => (it[name] = original)];
    },
  };
  const OPERATIONS = {
    use,
    write: (it, name) => (it[name] = 100),
    json: (it) => JSON.stringify(it),
    type: (it, _, { type }) => [it instanceof type, it instanceof Base, it.constructor === type, String(it)],
    has: (it, name) => [name in it, 'undeclared' in it, 'absent' in it, it.undeclared, it.absent],
    look(it, name, { seen }) {
      const method = it[name];
      seen[name] ??= method;
      return [method.name, method.length, { ...method }, Reflect.getOwnMetadata('route', method), method === seen[name]];
    },
  };
  for (const [library, start] of Object.entries(SPIES))
    OPERATIONS[library] = async (it, name, { names }) => {
      const [calls, restore] = start(it, name);
      const trace = [];
      for (const each of names) trace.push(await use(it, each), calls());
      restore();
      for (const each of names) trace.push(await use(it, each));
      return trace;
    };
  async function run(it, type, { names, operations }, heat) {
    const state = { type, names, seen: {} };
    const trace = [];
    for (const [index, [operation, name]] of operations.entries()) {
      for (let count = 0; index === heat && count < 40; count++) for (const each of names) await use(it, each);
      trace.push([operation, name, await OPERATIONS[operation](it, name, state)]);
    }
    return trace;
  }
  const traces = {};
  for (const [id, model] of JSON.parse(readFileSync('models.json', 'utf8')).entries()) {
    const classes = await import('./model' + id + '.js');
    for (const heat of [-1, 0, 4]) {
      await using container = await createContainer({ bootstrap: { unusedBeans: { excludeType: 'ALL' } } });
      const byKind = (traces[id + ' hot from ' + heat] = {});
      for (const kind of ${JSON.stringify(['plain', ...Object.keys(REFERENCES)])}) {
        const type = classes[kind + id];
        byKind[kind] = await container.withRequest(() => run(kind === 'plain' ? new type() : container.get(type), type, model, heat)).catch((error) => error.stack);
      }
    }
  }
  (await import('node:fs')).writeFileSync('traces.json', JSON.stringify(traces));`;

const SPIES = ['jest', 'vitest', 'sinon', 'node', 'hand'];
const models = fc
  .sample(
    fc.tuple(
      fc.array(fc.tuple(fc.constantFrom(...Object.keys(MEMBERS), 'caller'), fc.nat(3)), {
        minLength: 3,
        maxLength: 7,
      }),
      fc.array(
        fc.tuple(fc.constantFrom('use', 'json', 'type', 'has', 'look', 'look', ...SPIES), fc.nat(99)),
        { minLength: 10, maxLength: 10 },
      ),
    ),
    { seed: 15, numRuns: 20 },
  )
  .map(([members, steps]) => {
    const names = [...members.map((_, index) => `m${index}`), 'inherited'];
    const operations = steps.map(([operation, choice]) => {
      const index = choice % names.length;
      const needsFunction = operation === 'look' || SPIES.includes(operation);
      return [needsFunction && DATA.has(members[index]?.[0]) ? 'write' : operation, names[index]];
    });
    return { members, names, operations };
  });

test.each([[[]], [['--disallow-code-generation-from-strings']]])(
  'every kind of reference behaves as a plain instance does %j',
  async (flags) => {
    const fixture = project({
      ...Object.fromEntries(models.map(({ members }, id) => [`model${id}.ts`, sourceOf(members, id)])),
      'tools.ts': TOOLS,
      'main.ts': MAIN,
      '../models.json': JSON.stringify(models),
    });
    for (const name of ['jest-mock', '@vitest/spy', 'sinon', 'reflect-metadata']) fixture.install(name);
    expect(await fixture.run('main.ts', { flags })).toMatchObject({ code: 0, stderr: '' });
    const traces = Object.entries(fixture.load('../traces.json'));
    expect(traces).toHaveLength(models.length * 3);
    const differences = traces.flatMap(([label, { plain, ...references }]) => {
      expect(plain, label).toHaveLength(10);
      return Object.entries(references).flatMap(([kind, trace]) => {
        const at = plain.findIndex((step, index) => JSON.stringify(step) !== JSON.stringify(trace[index]));
        const got =
          typeof trace === 'string'
            ? trace
            : JSON.stringify([trace[at], plain[at], models[parseInt(label)].members]);
        return at < 0 ? [] : `${kind} ${label}: ${got}`;
      });
    });
    expect(differences).toEqual([]);
  },
);

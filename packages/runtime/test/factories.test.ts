import { expect, test } from 'vitest';
import { boot, matching, problems } from '../../../tools/fixture/index.js';

test('a function type takes parameters by name, and the rest are injected', async () => {
  const { container } = await boot(`
    @Singleton export class Clock {}
    export type MakeTask = (tags: string[] | string, title: string, due?: number) => Task;
    @CreatedWith<MakeTask>() export class Task {
      @Inject again!: MakeTask;
      constructor(public title: string, public clock: Clock, public tags: string[] | string, public due = 7) {}
    }`);
  const task = container.get('MakeTask')('a', 'write');
  expect(task).toMatchObject({ title: 'write', tags: 'a', due: 7, clock: container.get('Clock') });
  expect(task.again([], 'next', 1).due).toBe(1);
  expect(() => container.get('Task')).toThrow(/is made by a factory/);
});

test("an interface's methods make different classes, async ones too", async () => {
  const { container, log } = await boot(`
    export const Traced = interceptorBinding('Traced');
    @Interceptor @Traced @Priority(1) export class Tracer { @AroundInvoke wrap(call: InvocationContext) { log.push(call.method); return call.proceed(); } }
    export interface Shape { area(): number }
    export interface Shapes { square(side: number): Shape; box(w: number, h: number): Promise<Shape> }
    @CreatedWith<Shapes>('square') export class Square implements Shape {
      constructor(private side: number) {}
      @Traced area() { return this.side ** 2; }
      @PreDestroy end() { log.push('square ' + this.side); }
    }
    @CreatedWith<Shapes>('box') export class Box implements Shape {
      ready = 0;
      constructor(private w: number, private h: number) {}
      @PostConstruct async init() { await sleep(); this.ready = 1; }
      area() { return this.w * this.h * this.ready; }
    }`);
  const shapes = container.get('Shapes');
  const [first] = [shapes.square(3), shapes.square(4)];
  expect([first.area(), (await shapes.box(2, 5)).area()]).toEqual([9, 10]);
  await container.destroy(first);
  expect(log).toEqual(['area', 'square 3']);
  await container.close();
  expect(log.at(-1)).toBe('square 4');
});

test.each([
  [
    '(name: string) => A',
    'constructor(title: string) {}',
    /takes name, but the constructor of A has no parameter/,
  ],
  [
    '(name: number) => A',
    'constructor(name: string) {}',
    /takes name as number, but the constructor of A as string/,
  ],
  ['(name?: string) => A', 'constructor(name: string) {}', /may leave out name/],
  ['() => Date', '', /F does not return A/],
  ['() => A', '@PostConstruct async init() {}', /Have it return Promise<A>/],
  ['{ a(): A; b(): Date }', '', /No class is made by F.b/],
])('F = %s does not fit a class with %s', async (factory, body, pattern) => {
  const found = await problems(`export type F = ${factory}; @CreatedWith<F>() export class A { ${body} }`);
  expect(found.filter((problem) => problem.startsWith('[factory-mismatch]'))).toEqual(matching(pattern));
});

test('rest parameters get all their values', async () => {
  const { container } = await boot(`export type F = (name: string, ...tags: string[]) => A;
    @CreatedWith<F>() export class A { tags: string[]; constructor(name: string, ...tags: string[]) { this.tags = tags; } }`);
  expect([container.get('F')('a', 'x', 'y').tags, container.get('F')('a').tags]).toEqual([['x', 'y'], []]);
});

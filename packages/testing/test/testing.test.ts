import { Inject } from 'sinter-di';
import { createTestContainer, into, mock } from 'sinter-di/testing';
import { describe, expect, test } from 'vitest';
import { failure, project, withCode } from '../../../tools/fixture/index.js';

const APP = {
  'types.ts': `export interface Payments { charge(): string } export interface Missing {} export abstract class Store {}
    export const PayBy = qualifier<{ value: string }>('PayBy');`,
  'card.ts': `import { PayBy, type Missing, type Payments } from './types.js'; log.push('card');
    @Singleton @PayBy('card') export class Card implements Payments { constructor(gateway: Missing) {} charge() { return 'card'; } }`,
  'stores.ts': `import { Store } from './types.js'; log.push('stores');
    @Singleton export class Orders extends Store {} @Singleton @PayBy('x') export class Users extends Store {}
    import { PayBy } from './types.js';`,
  'server.ts': `log.push('server'); @Singleton export class Server { @Observes start(_: Startup) { log.push('listening'); } }`,
  'app.ts': `import { PayBy, type Payments } from './types.js'; import type { Orders } from './stores.js'; log.push('checkout');
    @Singleton export class Checkout {
      constructor(@PayBy('card') public card: Payments, @PayBy('cash') public cash: Payments, public orders: Orders) {}
    }`,
};

describe('createTestContainer', () => {
  test('checks and loads only what the subject needs, with mocks in place by type', async () => {
    const { root, log } = project(APP);
    const payments = { charge: () => 'mock' };
    const container = await createTestContainer('Checkout', { root, mocks: [mock('Payments', payments)] });
    const checkout = container.get('Checkout');
    expect([checkout.card, checkout.cash]).toEqual([payments, payments]);
    expect(log).toEqual(['checkout', 'stores']);
    await container.close();
  });

  test('a mock with qualifiers beats one without, and an observer can be listed', async () => {
    const fixture = project(APP);
    const { PayBy } = fixture.load('types.ts');
    const mocks = [
      mock('Payments', 'any'),
      mock({ type: 'Payments', qualifiers: [PayBy('cash')] }, 'cash'),
      mock('Orders', 'orders'),
    ];
    const container = await createTestContainer(['Checkout', 'Server'], { root: fixture.root, mocks });
    expect({ ...container.get('Checkout') }).toEqual({ card: 'any', cash: 'cash', orders: 'orders' });
    expect(fixture.log).toEqual(['checkout', 'server', 'listening']);
    await container.close();
  });

  test('a mock or subject that names nothing is a problem', async () => {
    const error = await failure(
      createTestContainer('Chekout', { root: project(APP).root, mocks: [mock('Paymnts', {})] }),
    );
    expect(error.problems).toEqual([
      withCode('invalid-synthetic-bean', /Did you mean 'Payments'/),
      withCode('unsatisfied-dependency', /Did you mean 'Checkout'/),
    ]);
  });
});

describe('into', () => {
  class Clock {}
  class FakeClock extends Clock {}
  interface Mailer {
    send(): void;
  }
  class Base {
    @Inject clock!: Clock;
  }
  class Service extends Base {
    @Inject mailer!: Mailer;
    @Inject port!: number;
  }

  test('fills fields by class, by name, or where only one can be meant', () => {
    const [clock, mailer] = [new FakeClock(), { send() {} }];
    expect(into(new Service()).inject(mailer, 80, clock)).toEqual({ clock, mailer, port: 80 });
    expect(into(new Service()).inject({ clock: 'stub' }).clock).toBe('stub');
  });

  test('never guesses', () => {
    class Two {
      @Inject a!: Mailer;
      @Inject b!: Mailer;
    }
    expect(() => into(new Two()).inject({ send() {} })).toThrow(/Several fields[^]*are: a, b\./);
    expect(() => into(new Two()).inject({ a: 1, c: 2 })).toThrow('There is no injected field c.');
    expect(() => into(new Base()).inject('text')).toThrow('No field could take the String.');
  });
});

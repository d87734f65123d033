// One app for every bundler. Nothing imports the files of its beans.
export function appSources(standard) {
  return {
    'contracts.ts': `import { interceptorBinding, qualifier } from 'sinter-di';
      export interface Repository<T> { first(): T }
      export interface Payments { charge(): string }
      export interface Clock { now(): number }
      export class Order { id = 7 }
      export class Placed { constructor(readonly id: number) {} }
      export const PayBy = qualifier<{ method: string }>('PayBy');
      export const Loud = interceptorBinding('Loud');`,
    'beans/orders.ts': `import { ApplicationScoped } from 'sinter-di';
      import { Order, type Repository } from '../contracts.js';
      @ApplicationScoped export default class implements Repository<Order> { first() { return new Order(); } }`,
    'beans/payments.ts': `import { ApplicationScoped } from 'sinter-di';
      import { Loud, PayBy, type Payments } from '../contracts.js';
      @ApplicationScoped @PayBy({ method: 'card' })
      export class Card implements Payments { @Loud charge() { return 'card'; } }
      @ApplicationScoped @PayBy({ method: 'cash' })
      export class Cash implements Payments { charge() { return 'cash'; } }`,
    'beans/shouting.ts': `import { AroundInvoke, Interceptor, Priority, type InvocationContext } from 'sinter-di';
      import { Loud } from '../contracts.js';
      @Interceptor @Loud @Priority(1)
      export class Shouting { @AroundInvoke around(call: InvocationContext) { return String(call.proceed()).toUpperCase(); } }`,
    'beans/clocks.ts': `import { ApplicationScoped, Produces } from 'sinter-di';
      import type { Clock } from '../contracts.js';
      @ApplicationScoped export class Clocks { @Produces clock(): Clock { return { now: () => 12 }; } }`,
    'beans/audit.ts': `import { ApplicationScoped, Observes, Startup } from 'sinter-di';
      import type { Placed } from '../contracts.js';
      @ApplicationScoped export class Audit {
        @Observes started(_: Startup) { console.log('started'); }
        @Observes placed(event: Placed) { console.log('placed', event.id, event.constructor.name); }
      }`,
    'beans/unused.ts': `import { ApplicationScoped } from 'sinter-di';
      import type { Clock } from '../contracts.js';
      @ApplicationScoped export class Unused { constructor(readonly clock: Clock) {} text = 'MARKER_UNUSED'; }`,
    'checkout.ts': `import { ApplicationScoped, Inject, RequestScoped, type Event } from 'sinter-di';
      import { PayBy, Placed, type Clock, type Order, type Payments, type Repository } from './contracts.js';
      @RequestScoped export class Visit { count = 0; }
      @ApplicationScoped export class Checkout {
        @Inject @PayBy({ method: 'card' }) ${standard ? 'accessor ' : ''}payments!: Payments;
        @Inject ${standard ? '#' : ''}clock!: Clock;
        constructor(private orders: Repository<Order>, private placed: Event<Placed>, private visit: Visit) {}
        submit() {
          this.placed.fire(new Placed(this.orders.first().id));
          return [this.payments.charge(), this.${standard ? '#' : ''}clock.now(), ++this.visit.count].join();
        }
      }`,
    'main.ts': `import { createContainer } from 'sinter-di';
      import { Checkout } from './checkout.js';
      import { PayBy, type Payments } from './contracts.js';
      async function main() {
        const container = await createContainer();
        for (const _ of [1, 2]) console.log(await container.withRequest(() => container.get(Checkout).submit()));
        console.log(container.get<Payments>('Payments', PayBy({ method: 'cash' })).charge());
        try { container.get('unused'.replace('u', 'U')); } catch (error) { console.log((error as { code: string }).code); }
        await container.close();
      }
      void main();`,
  };
}

export const APP_OUTPUT =
  'started\nplaced 7 Placed\nCARD,12,1\nplaced 7 Placed\nCARD,12,1\ncash\nremoved-bean';

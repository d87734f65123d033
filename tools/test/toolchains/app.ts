// The one app that every toolchain must run. It has two halves, so that they can be two projects.
import { manifest, tsconfig, under, type Files } from './consumer.js';

export type Dialect = 'legacy' | 'standard';

export const RESULT = [
  'request 1: card charged 3 EUR for tea, audited',
  'request 1: card charged 5 EUR for cake, audited',
  'request 2: invoice for 3 EUR for tea, audited',
  'heard: tea, cake, tea',
  'ended: 1, 2',
].join('\n');

/** Nothing imports its beans: only `index.ts` is the other half's business. */
export const CORE: Files = {
  'index.ts': `export * from './contracts.js';`,
  'contracts.ts': `
    import { interceptorBinding, qualifier } from 'sinter-di';
    export interface Repository<T> { find(id: string): T }
    export interface Product { name: string; price: number }
    export interface Customer { name: string }
    export interface Currency { code: string }
    export interface Payments { pay(amount: string): string }
    export class Sold { constructor(readonly name: string) {} }
    export const PayBy = qualifier<{ method: 'card' | 'invoice' }>('PayBy');
    export const Audited = interceptorBinding('Audited');`,
  'repositories.ts': `
    import { ApplicationScoped } from 'sinter-di';
    import type { Customer, Product, Repository } from './contracts.js';

    @ApplicationScoped
    export class Products implements Repository<Product> {
      #prices: Record<string, number> = { tea: 3, cake: 5 };
      find(name: string): Product { return { name, price: this.#prices[name] }; }
    }

    @ApplicationScoped
    export class Customers implements Repository<Customer> {
      find(name: string): Customer { return { name }; }
    }`,
  'payments.ts': `
    import { Singleton } from 'sinter-di';
    import { PayBy, type Payments } from './contracts.js';

    @Singleton @PayBy({ method: 'card' })
    export class Card implements Payments { pay(amount: string) { return 'card charged ' + amount; } }

    @Singleton @PayBy({ method: 'invoice' })
    export class Invoice implements Payments { pay(amount: string) { return 'invoice for ' + amount; } }`,
  'settings.ts': `
    import { Produces, Singleton } from 'sinter-di';
    import type { Currency } from './contracts.js';

    @Singleton
    export class Settings {
      @Produces @Singleton async currency(): Promise<Currency> { return { code: 'EUR' }; }
    }`,
  'auditor.ts': `
    import { AroundInvoke, Interceptor, Priority, type InvocationContext } from 'sinter-di';
    import { Audited } from './contracts.js';

    @Interceptor @Audited @Priority(1)
    export class Auditor {
      @AroundInvoke audit(call: InvocationContext) { return call.proceed() + ', audited'; }
    }`,
};

/** An edit of `payments.ts` that changes only the wiring: each class has the other's qualifier. */
export const SWAPPED_PAYMENTS = CORE['payments.ts']!.replace(/'(card|invoice)' /g, (_, method) =>
  method === 'card' ? "'invoice' " : "'card' ",
);

const INJECTION: Record<Dialect, string> = {
  legacy: `
      @Inject private visit!: Visit;
      @Inject private currency!: Currency;
      @Inject @PayBy({ method: 'invoice' }) private invoice!: Payments;
      constructor(
        private products: Repository<Product>,
        @PayBy({ method: 'card' }) private card: Payments,
        private sold: Event<Sold>,
      ) {}`,
  standard: `
      @Inject #visit!: Visit;
      @Inject private accessor currency!: Currency;
      @Inject @PayBy({ method: 'invoice' }) private invoice!: Payments;
      private get visit() { return this.#visit; }
      constructor(
        private products: Repository<Product>,
        private card: Qualified<Payments, typeof PayBy, { method: 'card' }>,
        private sold: Event<Sold>,
      ) {}`,
};

/** `core` is the specifier by which this half imports the other. */
export function shop(dialect: Dialect, core: string): Files {
  return {
    'ledger.ts': `
    import { ApplicationScoped, Observes } from 'sinter-di';
    import { Sold } from '${core}';

    @ApplicationScoped
    export class Ledger {
      visits = 0;
      readonly heard: string[] = [];
      readonly ended: number[] = [];
      @Observes note(sold: Sold) { this.heard.push(sold.name); }
    }`,
    'visit.ts': `
    import { PreDestroy, RequestScoped } from 'sinter-di';
    import { Ledger } from './ledger.js';

    @RequestScoped
    export class Visit {
      readonly id: number;
      constructor(private ledger: Ledger) { this.id = ++ledger.visits; }
      @PreDestroy end() { this.ledger.ended.push(this.id); }
    }`,
    'checkout.ts': `
    import { ApplicationScoped, Inject, type Event, type Qualified } from 'sinter-di';
    import { Audited, PayBy, Sold } from '${core}';
    import type { Currency, Payments, Product, Repository } from '${core}';
    import type { Visit } from './visit.js';

    @ApplicationScoped
    export class Checkout {${INJECTION[dialect]}

      @Audited sell(name: string, later = false): string {
        const amount = this.products.find(name).price + ' ' + this.currency.code;
        this.sold.fire(new Sold(name));
        return 'request ' + this.visit.id + ': ' + (later ? this.invoice : this.card).pay(amount) + ' for ' + name;
      }
    }`,
    'day.ts': `
    import type { Container } from 'sinter-di';
    import { Checkout } from './checkout.js';
    import { Ledger } from './ledger.js';

    export async function day(container: Container): Promise<string> {
      const checkout = container.get(Checkout);
      const lines = await container.withRequest(async () => {
        const first = checkout.sell('tea');
        await new Promise((resolve) => setTimeout(resolve));
        return [first, checkout.sell('cake')];
      });
      lines.push(await container.withRequest(() => checkout.sell('tea', true)));
      const { heard, ended } = container.get(Ledger);
      await container.close();
      return [...lines, 'heard: ' + heard.join(', '), 'ended: ' + ended.join(', ')].join('\\n');
    }`,
    // Without a top-level await or `import.meta`, which CommonJS lacks.
    'main.ts': `
    import { createContainer } from 'sinter-di';
    import { day } from './day.js';

    createContainer().then(day).then(console.log);`,
  };
}

/** As projects write it that need no extension in an import. */
export function withoutExtensions(files: Files): Files {
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      path.endsWith('.ts') ? text.replaceAll(".js'", "'") : text,
    ]),
  );
}

/** The classic CommonJS project, which most NestJS apps are. */
export function classic(options = {}): Files {
  return withoutExtensions(
    app('legacy', {
      type: 'commonjs',
      options: { module: 'commonjs', emitDecoratorMetadata: true, esModuleInterop: true, ...options },
    }),
  );
}

/** Both halves in one project. */
export function app(
  dialect: Dialect,
  { type = 'module', core = './core/index.js', options = {} } = {},
): Files {
  return {
    'package.json': manifest({ type }),
    'tsconfig.json': tsconfig({ experimentalDecorators: dialect === 'legacy', ...options }),
    ...under('src/core', CORE),
    ...under('src', shop(dialect, core)),
  };
}

// The realistic app's services, which are the same under either framework.
import { ROUTE_CLIENTS, STARTUP_CLIENTS, type Client } from './clients.js';

export interface Service {
  readonly className: string;
  /** The classes that the constructor takes. Each becomes a field, named by `fieldOf`. */
  readonly injects: readonly string[];
  readonly imports?: string;
  readonly body: string;
}

export interface Feature {
  readonly name: string;
  /** The last of them answers the feature's route, with its `handle` method. */
  readonly services: readonly Service[];
}

export interface Blueprint {
  readonly dependencies: readonly string[];
  /** The services that any feature may inject. */
  readonly shared: readonly Service[];
  /** The first is the health check, which calls every client that the start needs. */
  readonly features: readonly Feature[];
}

const FEATURES =
  'Report Upload Invoice Product Booking Newsletter Account Article Deployment Hook Ledger Avatar Receipt Category Shift Reminder'.split(
    ' ',
  );

export function fieldOf(className: string): string {
  return className.charAt(0).toLowerCase() + className.slice(1);
}

export function planServices(isTiny: boolean): Blueprint {
  const kept = (clients: readonly Client[]): Client[] => clients.filter(({ isSmall }) => isSmall ?? !isTiny);
  const [startup, routes] = [kept(STARTUP_CLIENTS), kept(ROUTE_CLIENTS)];
  const names = isTiny ? FEATURES.slice(0, routes.length) : FEATURES;
  const inTurn = (clients: readonly Client[], index: number): string =>
    clients[index % clients.length]!.className;
  return {
    dependencies: [...startup, ...routes].map(({ dependency }) => dependency),
    shared: [...startup, ...routes].map(({ className, imports, fields = '', use }) => ({
      className,
      imports,
      injects: [],
      body: `${fields}\n  async use(text: string): Promise<string> {\n    ${use}\n  }`,
    })),
    features: [
      health(startup.map(({ className }) => className)),
      ...names.map((name, index) => feature(name, inTurn(startup, index), inTurn(routes, index))),
    ],
  };
}

function health(clients: readonly string[]): Feature {
  const calls = clients.map((client) => `this.${fieldOf(client)}.use('health')`);
  const body = `handle(): Promise<string[]> {\n    return Promise.all([${calls.join(', ')}]);\n  }`;
  return { name: 'Health', services: [{ className: 'HealthService', injects: clients, body }] };
}

function feature(name: string, startupClient: string, routeClient: string): Feature {
  const own = `this.${fieldOf(name)}`;
  const row = '{ id: number; owner: string; title: string }';
  const services = [
    {
      className: `${name}Repository`,
      injects: [startupClient],
      body: `private readonly rows = new Map<number, ${row}>();
  async save(owner: string, text: string): Promise<${row}> {
    const row = { id: this.rows.size + 1, owner, title: await this.${fieldOf(startupClient)}.use(text) };
    this.rows.set(row.id, row);
    return row;
  }
  ownedBy(owner: string): ${row}[] {
    return [...this.rows.values()].filter((row) => row.owner === owner);
  }`,
    },
    {
      className: `${name}Policy`,
      injects: [`${name}Repository`],
      body: `check(owner: string): void {
    if (${own}Repository.ownedBy(owner).length >= 100) throw new Error(owner + ' has reached the limit.');
  }`,
    },
    {
      className: `${name}Audit`,
      injects: [],
      body: `private readonly entries: string[] = [];
  record(owner: string, action: string): number {
    return this.entries.push(owner + ' ' + action);
  }`,
    },
    {
      className: `${name}Presenter`,
      injects: [routeClient],
      body: `async present(row: ${row}): Promise<object> {
    return { ...row, content: await this.${fieldOf(routeClient)}.use(row.title) };
  }`,
    },
    {
      className: `${name}Service`,
      injects: ['Repository', 'Policy', 'Audit', 'Presenter'].map((role) => name + role),
      body: `async handle(): Promise<object> {
    ${own}Policy.check('ada');
    const row = await ${own}Repository.save('ada', 'A new ${name}');
    ${own}Audit.record('ada', 'created ' + row.id);
    return ${own}Presenter.present(row);
  }`,
    },
  ];
  return { name, services };
}

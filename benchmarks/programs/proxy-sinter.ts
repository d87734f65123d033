import { ApplicationScoped, createContainer, RequestScoped, Singleton } from 'sinter-di';
import { measureCalls } from './harness.js';

export class Counter {
  count = 0;
  add(amount: number): number {
    return (this.count += amount);
  }
}

@ApplicationScoped
export class Shared extends Counter {}

@RequestScoped
export class PerRequest extends Counter {}

@Singleton
export class Client {
  constructor(
    readonly shared: Shared,
    readonly perRequest: PerRequest,
  ) {}
}

const container = await createContainer({ root: import.meta.url });
const client = container.get(Client);
if (process.argv[2] === 'application')
  measureCalls(
    () => client.shared.add(1),
    () => [client.shared.count],
  );
else
  await container.withRequest(() =>
    measureCalls(
      () => client.perRequest.add(1),
      () => [client.perRequest.count],
    ),
  );

// What every measured server does for a request, and its account of that work to the parent process.
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

/** Since the last reading. */
export interface Reading {
  readonly requests: number;
  readonly instances: number;
  readonly cpuSeconds: number;
}

let [requests, instances] = [0, 0];

/** It has state, so an object that outlived its request would change the response. */
export class Tally {
  private sum = 0;

  constructor() {
    instances++;
  }

  add(amount: number): number {
    return (this.sum += amount);
  }
}

export function respond(user: Tally, basket: Tally, trace: Tally): { total: number } {
  requests++;
  return { total: user.add(1) + basket.add(2) + trace.add(3) };
}

export function announce(server: Server): void {
  let since = process.cpuUsage();
  process.on('message', () => {
    const { user, system } = process.cpuUsage(since);
    process.send?.({ requests, instances, cpuSeconds: (user + system) / 1e6 } satisfies Reading);
    [requests, instances, since] = [0, 0, process.cpuUsage()];
  });
  process.on('disconnect', () => process.exit());
  process.send?.((server.address() as AddressInfo).port);
}

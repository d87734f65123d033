import type { IncomingMessage } from 'node:http';

/** Whether Node has handed the request to a listener of `upgrade`. */
export function isUpgrade(request: IncomingMessage): boolean {
  return Reflect.get(request, 'upgrade') === true;
}

import type { IncomingMessage } from 'node:http';
import { Inject, Injectable, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';

/** Who is calling. */
@Injectable({ scope: Scope.REQUEST })
export class CustomerService {
  constructor(@Inject(REQUEST) private readonly request: IncomingMessage) {}

  get name(): string {
    return String(this.request.headers['x-customer'] ?? 'guest');
  }
}

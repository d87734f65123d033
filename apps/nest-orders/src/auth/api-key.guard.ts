import type { IncomingMessage } from 'node:http';
import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { ApiKeysService } from './api-keys.service.js';

@Injectable()
export class ApiKeyGuard implements CanActivate {
  constructor(private readonly keys: ApiKeysService) {}

  canActivate(context: ExecutionContext): boolean {
    return this.keys.accepts(context.switchToHttp().getRequest<IncomingMessage>().headers['x-api-key']);
  }
}

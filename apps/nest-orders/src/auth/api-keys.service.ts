import { Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';

@Injectable()
export class ApiKeysService {
  constructor(private readonly config: ConfigService) {}

  accepts(key: unknown): boolean {
    return typeof key === 'string' && key === this.config.get<string>('API_KEY');
  }
}

import { Module } from '@nestjs/common';
import { ApiKeysService } from './api-keys.service.js';
import { CustomerService } from './customer.service.js';

@Module({
  providers: [ApiKeysService, CustomerService],
  exports: [ApiKeysService, CustomerService],
})
export class AuthModule {}

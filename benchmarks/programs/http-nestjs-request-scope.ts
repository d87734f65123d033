import { Controller, Get, Injectable, Module, Scope } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { announce, respond, Tally } from './server-meter.js';

@Injectable({ scope: Scope.REQUEST })
export class User extends Tally {}
@Injectable({ scope: Scope.REQUEST })
export class Basket extends Tally {}
@Injectable({ scope: Scope.REQUEST })
export class Trace extends Tally {}

@Controller()
class Totals {
  constructor(
    private readonly user: User,
    private readonly basket: Basket,
    private readonly trace: Trace,
  ) {}

  @Get() total(): object {
    return respond(this.user, this.basket, this.trace);
  }
}

@Module({ controllers: [Totals], providers: [User, Basket, Trace] })
class AppModule {}

const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: ['error'] });
announce(await app.listen(0, '127.0.0.1'));

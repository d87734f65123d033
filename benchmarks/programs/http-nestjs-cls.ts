import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ClsModule, ClsService } from 'nestjs-cls';
import { announce, respond, Tally } from './server-meter.js';

class User extends Tally {}
class Basket extends Tally {}
class Trace extends Tally {}

@Controller()
class Totals {
  constructor(private readonly cls: ClsService) {}

  @Get() total(): object {
    return respond(this.cls.get('user'), this.cls.get('basket'), this.cls.get('trace'));
  }
}

function setup(cls: ClsService): void {
  cls.set('user', new User());
  cls.set('basket', new Basket());
  cls.set('trace', new Trace());
}

@Module({ imports: [ClsModule.forRoot({ middleware: { mount: true, setup } })], controllers: [Totals] })
class AppModule {}

const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: ['error'] });
announce(await app.listen(0, '127.0.0.1'));

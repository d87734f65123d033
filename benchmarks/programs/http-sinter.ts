import Fastify from 'fastify';
import { createContainer, RequestScoped, Singleton } from 'sinter-di';
import { contexts } from 'sinter-di/fastify';
import { announce, respond, Tally } from './server-meter.js';

@RequestScoped
export class User extends Tally {}
@RequestScoped
export class Basket extends Tally {}
@RequestScoped
export class Trace extends Tally {}

@Singleton
export class Totals {
  constructor(
    private readonly user: User,
    private readonly basket: Basket,
    private readonly trace: Trace,
  ) {}

  total(): object {
    return respond(this.user, this.basket, this.trace);
  }
}

const container = await createContainer({ root: import.meta.url });
const totals = container.get(Totals);
const app = Fastify();
await app.register(contexts, { container });
app.get('/', () => totals.total());
await app.listen({ host: '127.0.0.1', port: 0 });
announce(app.server);

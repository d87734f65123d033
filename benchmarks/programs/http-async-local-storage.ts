import { AsyncLocalStorage } from 'node:async_hooks';
import Fastify from 'fastify';
import { announce, respond, Tally } from './server-meter.js';

class User extends Tally {}
class Basket extends Tally {}
class Trace extends Tally {}

const storage = new AsyncLocalStorage<[User, Basket, Trace]>();
const app = Fastify();
app.addHook('onRequest', (_request, _reply, done) =>
  storage.run([new User(), new Basket(), new Trace()], done),
);
app.get('/', () => {
  const store = storage.getStore();
  return store && respond(store[0], store[1], store[2]);
});
await app.listen({ host: '127.0.0.1', port: 0 });
announce(app.server);

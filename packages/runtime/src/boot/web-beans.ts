import { SinterError, type SyntheticBean } from '#api';
import { simpleName, Types, type TypeId } from '#model';
import type { Container } from '../container.js';
import { engineOf } from '../running-container.js';

/** The built-in beans whose objects a server attaches to its requests, by their types. */
export const WEB_BEANS: ReadonlyMap<TypeId, SyntheticBean<unknown>> = new Map(
  [Types.HttpRequest, Types.HttpSession, Types.Conversation].map((id) => [
    id,
    { types: [], create: (container: Container) => attached(container, id) },
  ]),
);

function attached(container: Container, id: TypeId): object {
  const attachment = engineOf(container).scopes.request.activation()?.attachment;
  if (attachment) return attachment.resource(id);
  throw new SinterError(
    'context-not-active',
    `There is no ${simpleName(id)} here: this request context was not begun by an HTTP adapter.\n` +
      'Use it in a request that sinter-di/http, express, fastify or hono handles.',
  );
}

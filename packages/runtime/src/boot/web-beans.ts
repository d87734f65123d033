import { SinterError, type SyntheticBean } from '#api';
import { Annotations, simpleName, Types, type Bean } from '#model';
import { defineSyntheticBean, type Workspace } from '#resolution';
import type { Container } from '../container.js';
import { engineOf } from '../running-container.js';

/** The built-in beans whose objects a server attaches to its requests. */
export function defineWebBeans(workspace: Workspace): [Bean, SyntheticBean<unknown>][] {
  return [Types.HttpRequest, Types.HttpSession, Types.Conversation].map((id) => {
    const bean = defineSyntheticBean(workspace, {
      types: [{ id }],
      qualifiers: [],
      scope: Annotations.RequestScoped,
      dependencies: [{ type: { id: Types.Container }, qualifiers: [] }],
      async: false,
    });
    const create = (container: Container): object => {
      const attachment = engineOf(container).scopes.request.activation()?.attachment;
      if (attachment) return attachment.resource(id);
      throw new SinterError(
        'context-not-active',
        `There is no ${simpleName(id)} here: this request context was not begun by an HTTP adapter.\n` +
          'Use it in a request that sinter-di/http, express, fastify or hono handles.',
      );
    };
    return [
      { ...bean, label: simpleName(id), builtIn: true },
      { types: [], create },
    ];
  });
}

// Where a response's bytes go once Node and all middleware are done with them.
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { answerFor, answerWithError } from './error-answer.js';

export interface Outlet {
  readonly stream: Writable;
  /** The stream's methods by which something reaches the client. */
  readonly methods: readonly string[];
  /** Sends an error in place of the response, of which nothing has got out. What the handler still writes is dropped. */
  refuse(error: unknown): void;
}

/** Calls `use` at once or, for a pipelined response, when its turn has come. */
export function withOutlet(response: ServerResponse, use: (outlet: Outlet) => void): void {
  const { stream } = response as unknown as Partial<Http2ServerResponse>;
  if (response.req.httpVersionMajor === 2 && stream) use(ofHttp2(stream));
  else if (!(response.req.socket instanceof Socket)) use(ofStandIn(response));
  else if (response.socket) use(ofSocket(response.socket, response));
  else response.once('socket', (socket: Socket) => use(ofSocket(socket, response)));
}

function ofSocket(socket: Socket, response: ServerResponse): Outlet {
  return {
    stream: socket,
    methods: ['write', 'end', 'destroy'],
    refuse(error) {
      const { status, message, headers, body } = answerFor(error);
      const lines = Object.entries({ ...headers, Connection: 'close' }).map((header) => header.join(': '));
      // For whatever logs the request.
      response.statusCode = status;
      const text = [
        `HTTP/1.1 ${status} ${message}`,
        ...lines,
        '',
        response.req.method === 'HEAD' ? '' : body,
      ].join('\r\n');
      socket.end(text, () => socket.destroy());
    },
  };
}

function ofHttp2(stream: Http2ServerResponse['stream']): Outlet {
  return {
    stream,
    methods: ['respond', 'write', 'end', 'destroy'],
    refuse(error) {
      const { status, headers, body } = answerFor(error);
      if (stream.destroyed) return;
      stream.respond({ ':status': status, ...headers });
      stream.end(body);
    },
  };
}

/** A test tool such as Fastify's `inject` has no connection, and reads the response when that ends. */
function ofStandIn(response: ServerResponse): Outlet {
  return { stream: response, methods: ['end'], refuse: (error) => answerWithError(response, error) };
}

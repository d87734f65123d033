import { STATUS_CODES, type ServerResponse } from 'node:http';
import { SinterError } from '#api';

const STATUS_BY_CODE = new Map([
  ['unknown-conversation', 410],
  ['busy-conversation', 409],
  ['session-busy', 503],
  ['session-lock-lost', 503],
  ['session-store-failed', 503],
  ['too-many-sessions', 503],
  ['container-closed', 503],
]);

export interface ErrorAnswer {
  readonly status: number;
  readonly message: string;
  readonly headers: Readonly<Record<string, string | number>>;
  readonly body: string;
}

/** It tells the client the error's code, and nothing else of it. */
export function answerFor(error: unknown): ErrorAnswer {
  const code = error instanceof SinterError ? error.code : '';
  const status = STATUS_BY_CODE.get(code) ?? 500;
  const message = STATUS_CODES[status]!;
  const body = `${message}${code && ` (${code})`}\n`;
  return {
    status,
    message,
    headers: { 'Content-Type': 'text/plain; charset=utf-8', 'Content-Length': body.length },
    body,
  };
}

/** Replaces whatever a handler has prepared with a bare error or, if that is too late, breaks the connection. */
export function answerWithError(response: ServerResponse, error: unknown): void {
  if (response.writableEnded) return;
  if (response.headersSent) return void response.destroy();
  const { status, message, headers, body } = answerFor(error);
  for (const name of response.getHeaderNames()) if (name !== 'connection') response.removeHeader(name);
  response.statusCode = status;
  response.statusMessage = message;
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  response.end(body);
}

import { qualifier } from 'sinter-di';
import type { Html } from './html.js';

/** Says which requests a route answers: `@On('GET /cart')`. */
export const On = qualifier<{ value: string }>('On');

export interface Route {
  handle(): Reply | Promise<Reply>;
}

export type Reply = Page | { readonly redirect: string };

export interface Page {
  readonly title: string;
  readonly body: Html;
  readonly status?: number;
}

/** Thrown to turn a request down with a page that the visitor can understand. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly title: string,
    advice: string,
  ) {
    super(advice);
  }
}

import type { Observer } from '#model';
import type { EventDescription } from '#resolution';
import type { LiveBean } from './beans/live-bean.js';
import type { Recipe } from './creation/recipe.js';
import type { Engine } from './engine.js';

/** What a monitor may look at. */
export type MonitoredContainer = Pick<
  Engine,
  'closed' | 'scopes' | 'resolver' | 'events' | 'sessionStore' | 'afterClose'
>;

export interface MonitoredResponse {
  readonly headersSent: boolean;
  setHeader(name: string, value: string): unknown;
  once(event: 'close', listener: () => void): unknown;
}

/**
 * Watches one container, for Probe. The container looks for it only where it sets something up, so that
 * calls, lookups and dispatch cost the same as if there were no such thing.
 */
export interface Monitor {
  /** Before the first bean is created. From here on, the container will be closed even if its start fails. */
  starting(container: MonitoredContainer): void;
  /** What is to make the bean's instances in place of `recipe`. */
  recipe(live: LiveBean, recipe: Recipe): Recipe;
  /** The monitor of a child of its container. */
  child(): Monitor;
  /** Surrounds the handling of an HTTP request, in its contexts. */
  request<R>(method: string, url: string, response: MonitoredResponse, handle: () => R): R;
  /** Surrounds a `fire` or `fireAsync`. The container's own events have only `notifying`. */
  firing<R>(event: EventDescription, payload: unknown, async: boolean, fire: () => R): R;
  notifying<R>(event: EventDescription, payload: unknown, observer: Observer, notify: () => R): R;
}

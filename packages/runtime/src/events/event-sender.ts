import { SinterError, type Event, type Qualifier } from '#api';
import { currentFrame, currentTask, cutOffError, filterFrames } from '#contexts';
import { formatType, type TypeId } from '#model';
import type { EventHost } from '../hosts.js';
import { isReplacement } from '../beans/replacement.js';
import type { Point, SentEvent } from '../creation/recipe.js';
import type { LiveObserver } from './live-observer.js';
import type { Audience } from './audience.js';

/** The observers for payloads of one class. */
interface AudienceOfClass {
  readonly payloadClass: unknown;
  readonly event: SentEvent;
  readonly audience: Audience;
}

export class EventSender<T> implements Event<T> {
  readonly #host: EventHost;
  readonly #declared: Point;
  /** Nearly every sender fires one class of payload, so the last answer stands in front of the LRU. */
  #last: AudienceOfClass | undefined;

  constructor(host: EventHost, declared: Point) {
    this.#host = host;
    this.#declared = declared;
  }

  fire(payload: T): void {
    const { audience, event } = this.#address(payload);
    audience.dispatch(payload, event);
  }

  async fireAsync(payload: T): Promise<T> {
    const { audience, event } = this.#address(payload);
    // The caller may not wait, but `close()` must.
    const task = this.#host.tasks.begin('The delivery of an async event', currentTask());
    const surroundings = filterFrames(currentFrame(), isReplacement);
    const failures = await task.runWithOptionalFrame(surroundings, () =>
      audience.dispatchAsync(payload, (observers) => this.#deliver(observers, payload, event)),
    );
    if (task.isCutOff) throw cutOffError(task.label);
    if (failures.length === 0) return payload;
    const causes = failures.map(
      ({ label, error }) => `  ${label}: ${error instanceof Error ? error.message : String(error)}`,
    );
    const message = `Not all async observers of ${formatType(this.#declared.type)} succeeded:\n${causes.join('\n')}`;
    throw new AggregateError(
      failures.map(({ error }) => error),
      message,
    );
  }

  select(...qualifiers: Qualifier[]): Event<T> {
    return new EventSender(this.#host, {
      ...this.#declared,
      qualifiers: [...this.#declared.qualifiers, ...this.#host.translator.qualifiersOf(qualifiers)],
    });
  }

  /** One after another, each in a request context of its own, and none in the caller's turn. */
  async #deliver(
    observers: readonly LiveObserver[],
    payload: T,
    event: SentEvent,
  ): Promise<{ label: string; error: unknown }[]> {
    const { scopes, container } = this.#host;
    const failures: { label: string; error: unknown }[] = [];
    await Promise.resolve();
    for (const each of observers) {
      const notify = (): Promise<void> => each.notifyAsync(payload, event);
      try {
        await (scopes.usesRequests ? scopes.request.run(container, notify) : notify());
      } catch (error) {
        failures.push({ label: `${each.live.label}.${each.observer.call.name}`, error });
      }
    }
    return failures;
  }

  #address(payload: T): AudienceOfClass {
    const payloadClass: unknown =
      typeof payload === 'object' && payload !== null ? payload.constructor : typeof payload;
    const last = this.#last;
    if (last !== undefined && last.payloadClass === payloadClass && !this.#host.closed) return last;
    if (this.#host.closed) {
      throw new SinterError(
        'container-closed',
        `Event<${formatType(this.#declared.type)}> cannot be fired: its container is closed.`,
      );
    }
    const event = { ...this.#declared, payloadClasses: this.#idsOf(payloadClass) };
    return (this.#last = { payloadClass, event, audience: this.#host.events.audience(event) });
  }

  /** The classes in the payload's chain that an observer could have named. */
  #idsOf(payloadClass: unknown): TypeId[] {
    // A primitive's type is named as `typeof` names it.
    if (typeof payloadClass === 'string')
      return /^(?:object|function|undefined)$/.test(payloadClass) ? [] : [payloadClass];
    const ids: TypeId[] = [];
    for (
      let type = payloadClass;
      typeof type === 'function' && type !== Object && type !== Array && type !== Function.prototype;
      type = Object.getPrototypeOf(type)
    ) {
      const id = this.#host.translator.classes.find(type);
      if (id !== undefined) ids.push(id);
    }
    return ids;
  }
}

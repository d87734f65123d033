import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import type { Call } from '../data.js';
import type { Recording } from '../options.js';
import { Ring } from './ring.js';
import { Settlements } from './settlements.js';
import { formatError, formatValue } from './values.js';

interface Frame {
  readonly call: Call;
  readonly tree: { readonly root: Call; size: number };
}

export function now(): number {
  return performance.timeOrigin + performance.now();
}

/** Times calls, and puts each under the one that made it, across awaits too. */
export class CallTrees {
  readonly roots: Ring<Call>;
  readonly #recording: Recording;
  readonly #current = new AsyncLocalStorage<Frame>();
  readonly #settlements = new Settlements();
  /** By request context. A stream's listener runs in that, but not in the async context of its caller. */
  readonly #requests = new WeakMap<object, Frame>();
  currentRequest: () => object | undefined = () => undefined;
  #ids = 0;
  #stopped = false;

  constructor(recording: Recording) {
    this.#recording = recording;
    this.roots = new Ring(recording.invocations);
  }

  begin(kind: Call['kind'], label: string, bean?: number): Call {
    return { id: ++this.#ids, kind, label, bean, start: now(), children: [] };
  }

  /** Runs `work` as a call in the current tree, or as the root of a new one. */
  nest<R>(call: Call, work: () => R): R {
    if (this.#stopped || this.#recording.invocations === 0) return work();
    const request = this.currentRequest();
    const ofRequest = request && this.#requests.get(request);
    const caller = this.#current.getStore();
    const outer = ofRequest && caller?.tree !== ofRequest.tree ? ofRequest : caller;
    // What a finished call left behind, such as a timer or a server, is work of its own.
    const isNested = outer && (outer.call.duration === undefined || outer.tree.root.duration === undefined);
    const tree = isNested ? outer.tree : { root: call, size: 1 };
    if (!isNested) this.roots.add(call);
    else if (tree.size++ < this.#recording.callsPerTree) outer.call.children.push(call);
    else tree.root.omitted = (tree.root.omitted ?? 0) + 1;
    return this.#current.run({ call, tree }, () => this.time(call, work));
  }

  /** Runs `work` as the root of the current request's tree. Its caller notes when that has ended. */
  request<R>(call: Call, work: () => R): R {
    const frame = { call, tree: { root: call, size: 1 } };
    this.roots.add(call);
    this.#requests.set(this.currentRequest()!, frame);
    return this.#current.run(frame, work);
  }

  /** Notes in `call` how `work` ends, and passes on the very thing that it returns or throws. */
  time<R>(call: Call, work: () => R): R {
    if (this.#stopped) return work();
    const { values } = this.#recording;
    const end = (): void => void (call.duration = now() - call.start);
    const note = (value: unknown): void => {
      if (values && call.kind === 'method' && value !== undefined) call.output = formatValue(value);
    };
    let result: R;
    try {
      result = work();
    } catch (error) {
      end();
      call.error = formatError(error, values);
      throw error;
    }
    if (types.isPromise(result)) {
      const promise = result;
      this.#settlements.watch(promise, (rejected) => {
        end();
        if (rejected) call.error = values ? formatValue(promise) : 'rejected';
        else if (values) void Promise.prototype.then.call(promise, note);
      });
    } else {
      end();
      note(result);
    }
    return result;
  }

  stop(): void {
    this.#stopped = true;
    this.#current.disable();
    this.#settlements.stop();
  }
}

import {
  createClientProxy,
  creationsUnderWay,
  currentFrame,
  isOnLoan,
  type Frame,
  type Members,
  type Pin,
  type ProxyShape,
  type ProxySource,
} from '#contexts';
import type { Bean } from '#model';
import type { Vocabulary } from '#resolution';
import type { LiveBean } from './live-bean.js';
import { replacementFor } from './replacement.js';

/** The members that a proxy of the bean forwards without looking at an instance. */
export function shapeOfBean({ types }: Vocabulary, bean: Bean): ProxyShape {
  if (bean.kind === 'class') return types.shapeOf(bean.type.id, bean.type);
  // A product may be of any subtype of its declared type.
  return { ...types.shapeOf(bean.types[0]?.id ?? 'unknown'), open: true };
}

/** Leads a client proxy to the caller's instance of a bean. */
export class BeanProxy implements ProxySource {
  readonly live: LiveBean;
  /** For a `@Replaceable` pseudo-scoped bean, the instance that this one reference stands for. */
  readonly fixed: Members | undefined;
  #pin: Pin | undefined;
  #shape: ProxyShape | undefined;
  #prototype: object | undefined;

  constructor(live: LiveBean, fixed?: unknown) {
    this.live = live;
    this.fixed = fixed as Members | undefined;
  }

  get label(): string {
    return this.live.label;
  }

  create(): object {
    const { bean, host } = this.live;
    if (bean.kind === 'class') return createClientProxy(this, 'class');
    const callable =
      typeof this.peek() === 'function' || host.vocabulary.types.isCallable(bean.types[0]?.id ?? 'unknown');
    return createClientProxy(
      this,
      callable ? 'function' : bean.types[0]?.id === 'Array' ? 'array' : 'object',
    );
  }

  peek(): Members | undefined {
    const { live } = this;
    return (
      (live.replacements > 0 ? replacementFor(live) : undefined) ??
      this.fixed ??
      (live.peek() === undefined ? undefined : this.current())
    );
  }

  pin(): Pin {
    if (this.#pin) return this.#pin;
    const { live } = this;
    const isCommon = live.shared && live.replacements === 0 && !this.fixed;
    return (this.#pin = {
      instance: isCommon ? (live.peek() as Members | undefined) : undefined,
      frame: null,
      inFrame: undefined,
    });
  }

  /** Drops what it remembers, because an instance has gone or a replacement has begun. */
  forget(): void {
    const pin = this.#pin;
    if (!pin) return;
    if (pin.instance) pin.instance = undefined;
    pin.frame = null;
    pin.inFrame = undefined;
  }

  current(): Members {
    const { live } = this;
    if (live.replacements > 0) return replacementFor(live) ?? this.fixed ?? (live.cell().get() as Members);
    if (this.fixed) return this.fixed;
    const instance = live.cell().get() as Members;
    const pin = this.#pin;
    if (pin && live.shared && !pin.instance) pin.instance = instance;
    if (pin && live.followsFrames && !isOnLoan(currentFrame())) {
      pin.frame = currentFrame();
      pin.inFrame = instance;
    }
    return instance;
  }

  currentIn(frames: Frame | undefined): Members {
    const { live } = this;
    const store = live.replacements === 0 && !this.fixed ? live.storeIn(frames) : undefined;
    if (!store) return this.current();
    const instance = store.cellOf(live).get() as Members;
    if (isOnLoan(frames)) return instance;
    const pin = this.pin();
    pin.frame = frames;
    return (pin.inFrame = instance);
  }

  isActive(): boolean {
    return this.fixed !== undefined || this.live.isAvailable();
  }

  isReachable(): boolean {
    const { live } = this;
    if (this.peek() !== undefined) return true;
    const creating = creationsUnderWay();
    const isInTheWay =
      creating.length > 0 && (creating.some(({ bean }) => bean === live) || live.isInCycle());
    return live.isAvailable() && !live.needsWaiting() && !isInTheWay;
  }

  async whenReady(use: (instance: Members) => unknown): Promise<unknown> {
    const { live } = this;
    // A bean that need not be waited for starts its method at once, as it would without a proxy.
    if (live.needsWaiting() || live.needsLoading()) await live.instanceAsync(live.host.lifetime);
    return use(this.current());
  }

  shape(): ProxyShape {
    return (this.#shape ??= shapeOfBean(this.live.host.vocabulary, this.live.bean));
  }

  prototype(mayLoad: boolean): object | undefined {
    if (this.#prototype) return this.#prototype;
    const { bean, host } = this.live;
    const id = bean.kind === 'class' ? bean.type.id : bean.types[0]?.id;
    if (id === undefined) return undefined;
    // A producer that has been loaded has imported the class that it makes.
    const isImported = bean.kind === 'producer' && host.loader.known(bean.producer.owner) !== undefined;
    const type =
      (bean.kind === 'class' ? host.loader.known(id) : undefined) ??
      host.translator.classes.evaluated(id, mayLoad || isImported, mayLoad);
    return (this.#prototype = type?.prototype as object | undefined);
  }
}

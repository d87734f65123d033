import { beansOf, reachableFrom, type App, type Bean, type Question } from './app.js';
import type { Flavour } from './flavour.js';

/** The first line that a generated app prints. */
export interface Answer {
  /** Depends on every bean that the question touches, and on which bean each parameter received. */
  readonly checksum: number;
  readonly touched: number;
  readonly instances: number;
}

/** What a correctly wired app prints, worked out from the graph alone. */
export function expectedAnswer(app: App, flavour: Flavour, question: Question): Answer {
  const known = new Map<Bean, number>();
  const checksumOf = (bean: Bean): number => {
    const checksum = known.get(bean) ?? fold(bean.salt, bean.dependencies);
    known.set(bean, checksum);
    return checksum;
  };
  const fold = (salt: number, beans: readonly Bean[]): number =>
    beans.reduce((sum, bean) => (Math.imul(sum, 31) + checksumOf(bean)) >>> 0, salt);

  const endpoints = app.questions[question];
  const touched = reachableFrom(endpoints).size;
  return {
    checksum: fold(0, endpoints),
    touched,
    instances: flavour.creates === 'everything' ? beansOf(app).length : touched,
  };
}

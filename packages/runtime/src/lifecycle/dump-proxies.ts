import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { forwarderCode } from '#contexts';
import { isBuiltInBean } from '#model';
import { shapeOfBean } from '../beans/bean-proxy.js';
import type { Engine } from '../engine.js';

/** Writes the code of each client proxy to a directory. */
export function dumpProxies(engine: Engine, directory: string): void {
  try {
    mkdirSync(directory, { recursive: true });
    for (const bean of engine.plan
      .beans()
      .filter((each) => !isBuiltInBean(each) && engine.live(each).replaceable)) {
      const name = `${bean.label.replace(/[^\p{L}\p{N}_.$]+/gu, '_').slice(0, 100)}.${bean.index}.js`;
      writeFileSync(
        resolve(directory, name),
        forwarderCode(bean.label, shapeOfBean(engine.vocabulary, bean)),
      );
    }
  } catch (cause) {
    engine.onError(
      new Error(`proxy.dump cannot write to ${directory}: ${(cause as Error).message}`, { cause }),
    );
  }
}

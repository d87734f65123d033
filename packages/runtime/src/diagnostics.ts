// What a container publishes on `node:diagnostics_channel`. Each publisher first asks whether anyone listens.
import { channel, type Channel } from 'node:diagnostics_channel';
import { simpleName, type Bean } from '#model';

export const BOOT_PHASE: Channel = channel('sinter:boot:phase');
export const BEAN_CREATED: Channel = channel('sinter:bean:created');
export const CONTEXT_BEGIN: Channel = channel('sinter:context:begin');
export const CONTEXT_END: Channel = channel('sinter:context:end');

/** `start` is on the clock of `performance.now()`. */
export function publishCreation({ label, scope, file }: Bean, start: number): void {
  BEAN_CREATED.publish({
    bean: label,
    scope: simpleName(scope),
    file,
    start,
    duration: performance.now() - start,
  });
}

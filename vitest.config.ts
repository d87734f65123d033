import { defineConfig } from 'vitest/config';

const SLOW = '**/*.slow.test.ts';
/** In the mode `built`, their fixture runs what `sinter build` makes of each program. */
const BEHAVIOUR =
  'packages/boot/test/{async,built-ins,choosing,definition,events,factories,guards,interception,lifecycle,lookup,mixins,proxies,request,resolution,scopes,shutdown,type-forms}.test.ts';

export default defineConfig(({ mode }) => ({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  test: {
    ...(mode === 'slow'
      ? { include: [SLOW], globalSetup: 'tools/test/toolchains/install.ts' }
      : {
          include:
            mode === 'built'
              ? [BEHAVIOUR]
              : ['{packages,apps}/*/test/**/*.test.ts', '{tools,benchmarks}/test/**/*.test.ts'],
          exclude: ['**/node_modules/**', SLOW],
        }),
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Tests use the built packages as Node loads them, so that they and their fixtures share one copy.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//, /\/sinter-fixture-/] } },
  },
}));

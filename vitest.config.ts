import { defineConfig } from 'vitest/config';

const SLOW = '**/*.slow.test.ts';
/** In the mode `built`, their fixture runs what `sinter build` makes of each program. */
const BEHAVIOUR = [
  'packages/api/test/stereotypes.test.ts',
  'packages/contexts/test/{proxies,request,scopes}.test.ts',
  'packages/loading/test/mixins.test.ts',
  'packages/model/test/type-forms.test.ts',
  'packages/resolution/test/{choosing,definition,resolution,scope-safety}.test.ts',
  'packages/runtime/test/{async,built-ins,events,factories,guards,interception,lifecycle,lookup,shutdown}.test.ts',
];

export default defineConfig(({ mode }) => ({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  test: {
    ...(mode === 'slow'
      ? { include: [SLOW], globalSetup: 'tools/test/toolchains/install.ts' }
      : {
          include:
            mode === 'built'
              ? BEHAVIOUR
              : ['{packages,apps}/*/test/**/*.test.ts', '{tools,benchmarks}/test/**/*.test.ts'],
          exclude: ['**/node_modules/**', SLOW],
        }),
    // Vitest leaves one core to its main process, which mostly waits. On two cores it would run one file at a time.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Tests use the built packages as Node loads them, so that they and their fixtures share one copy.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//, /\/sinter-fixture-/] } },
  },
}));

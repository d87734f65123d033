import { defineConfig } from 'vitest/config';

export default defineConfig({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', '{tools,benchmarks}/test/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Tests use the built packages as Node loads them, so that they and their fixtures share one copy.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//, /\/sinter-fixture-/] } },
  },
});

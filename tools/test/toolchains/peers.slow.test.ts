import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { describe, expect, test } from 'vitest';
import { startRedis } from '../../../packages/redis/test/redis-server.js';
import { app, RESULT } from './app.js';
import { beside, consumer, ENVIRONMENT, manifest, NPM_INSTALL, TARBALL, tsconfig } from './consumer.js';

test.each([
  [['express@4', 'fastify@4', 'redis@4', '@hono/node-server@1', 'vite@5', '@types/node@18']],
  [['redis@5', 'vite@6']],
  [['fastify@3', 'rollup@3', 'esbuild@0.17', 'webpack@4']],
])(
  'installs beside %j with no flag and no warning',
  (packages) => {
    const project = consumer({ 'package.json': manifest() }, tmpdir());
    project.exec('npm', ...NPM_INSTALL, '--package-lock-only', ...packages);
    const options = { cwd: project.path, env: ENVIRONMENT, encoding: 'utf8' } as const;
    const { status, stderr } = spawnSync('npm', [...NPM_INSTALL, '--package-lock-only', TARBALL], options);
    expect(status, stderr).toBe(0);
    expect(stderr).not.toMatch(/sinter|ERESOLVE/);
  },
  180_000,
);

const SERVERS = {
  express: `import express from 'express'; import { contexts } from 'sinter-di/express';
    const app = express().use(contexts(container));
    app.get('/count/:by', (_, response) => void response.send(answer()));
    const server = app.listen(0, '127.0.0.1');`,
  fastify: `import Fastify from 'fastify'; import { contexts } from 'sinter-di/fastify';
    const app = Fastify();
    await app.register(contexts, { container });
    await app.get('/count/:by', async () => answer()).ready();
    const server = app.server.listen(0, '127.0.0.1');`,
  hono: `import { Hono } from 'hono'; import { serve } from '@hono/node-server'; import { contexts } from 'sinter-di/hono';
    const app = new Hono().use(contexts(container)).get('/count/:by', (context) => context.text(answer()));
    const server = serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' });`,
};

function web(server, redisUrl?) {
  const store = `import { createClient } from 'redis'; import { redisSessions } from 'sinter-di/redis';
    const sessionStore = redisSessions(await createClient({ url: '${redisUrl}' }).connect());`;
  return {
    'package.json': manifest(),
    'tsconfig.json': tsconfig({ types: ['node'] }),
    'src/counter.ts': `import { RequestScoped, SessionScoped, type HttpRequest } from 'sinter-di';
      @SessionScoped export class Total { value = 0; }
      @RequestScoped export class Counter {
        constructor(private total: Total, private request: HttpRequest) {}
        count() { return String((this.total.value += Number(this.request.params.by))); }
      }`,
    'src/main.ts': `import { once } from 'node:events'; import type { AddressInfo } from 'node:net';
      import { createContainer } from 'sinter-di'; import { Counter } from './counter.js';
      ${redisUrl ? store : 'const sessionStore = undefined;'}
      const container = await createContainer({ sessionStore });
      const answer = () => container.get(Counter).count();
      ${SERVERS[server]}
      await once(server, 'listening');
      const url = 'http://127.0.0.1:' + (server.address() as AddressInfo).port + '/count/';
      const first = await fetch(url + 2);
      const second = await fetch(url + 3, { headers: { cookie: first.headers.get('set-cookie')!.split(';')[0] } });
      console.log(await first.text(), await second.text(), await (await fetch(url + 1)).text());
      process.exit();`,
  };
}

function bundled(script) {
  return { ...app('standard'), 'build.js': `import { sinter } from 'sinter-di/plugin';\n${script}` };
}

const VITE = `import { build } from 'vite';
  await build({ plugins: [sinter.vite()], logLevel: 'error', build: { ssr: 'src/main.ts', outDir: 'out' } });`;

describe.each([
  [
    [
      'express@4',
      '@types/express@4',
      'fastify@4',
      'hono@4',
      '@hono/node-server@1',
      'redis@4',
      'vite@5',
      '@types/node@18',
    ],
    Object.keys(SERVERS),
  ],
  [['express@4', '@types/express@4', 'redis@5', 'vite@6', '@types/node@20'], ['express']],
])('beside %j', (packages, servers) => {
  const project = beside(...packages);

  test.each(servers)('%s serves sessions from Redis', async (server) => {
    const made = project(web(server, (await startRedis()).url));
    made.run('tsc 5.9');
    expect(made.node('dist/main.js')).toBe('2 5 1');
  });

  test('Vite bundles the app', () => {
    const made = project(bundled(VITE));
    made.node('build.js');
    expect(made.node('out/main.js')).toBe(RESULT);
  });
});

describe('beside older versions still', () => {
  const project = beside(
    'fastify@3',
    'esbuild@0.19',
    'webpack@4',
    'rollup@3',
    '@rollup/plugin-commonjs@25',
    '@rollup/plugin-node-resolve@15',
  );

  test('the Fastify adapter refuses version 3', () => {
    expect(() => project(web('fastify')).run('tsx', 'src/main.ts')).toThrow(
      /needs Fastify 4\.0\.0 or later, but this is 3\./,
    );
  });

  test.each([
    [
      'esbuild',
      `await (await import('esbuild')).build({ entryPoints: ['src/main.ts'], bundle: true, plugins: [sinter.esbuild()] });`,
    ],
    ['webpack', `(await import('webpack')).default({ plugins: [sinter.webpack()] });`],
  ])('the plugin refuses an old %s', (name, script) => {
    expect(() => project(bundled(script)).node('build.js')).toThrow(`sinter-di/plugin needs ${name} `);
  });

  test('Rollup 3 bundles a build', () => {
    const made = project(
      bundled(`import { rollup } from 'rollup'; import commonjs from '@rollup/plugin-commonjs'; import resolve from '@rollup/plugin-node-resolve';
        const bundle = await rollup({ input: 'dist/main.js', plugins: [sinter.rollup(), resolve({ exportConditions: ['node'] }), commonjs()] });
        await bundle.write({ file: 'out/main.js', inlineDynamicImports: true });`),
    );
    made.run('tsc 7');
    made.node('build.js');
    expect(made.node('out/main.js')).toBe(RESULT);
  });
});

// Builds apps on real packages that load things at run time, and runs them where no node_modules is.
import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { beside, consumerAt, manifest, NPM_INSTALL, tsconfig } from './consumer.js';

const TRACING = ['api', 'instrumentation', 'instrumentation-pg', 'sdk-trace-base', 'sdk-trace-node'].map(
  (name) => `@opentelemetry/${name}`,
);
const project = beside(
  'typescript@5',
  '@types/node@20',
  'typeorm@0.3',
  'reflect-metadata',
  'pg',
  'pino',
  'pino-pretty',
  'express@5',
  'ejs',
  ...TRACING,
);

/** Returns what the build reports, once the built app has printed the same as tsc's output. */
function expectSameAsUnbuilt(files, printed, ...flags) {
  const app = project({
    'package.json': manifest({ type: 'commonjs' }),
    'tsconfig.json': tsconfig({
      noCheck: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      useDefineForClassFields: false,
    }),
    ...files,
  });
  app.exec('tsc');
  expect(app.node('dist/main.js')).toBe(printed);
  const built = JSON.parse(app.exec('sinter', 'build', 'src/main.ts', '--json', ...flags));
  expect(built.warnings).toEqual([]);
  const away = realpathSync(mkdtempSync(join(tmpdir(), 'sinter-server-')));
  onTestFinished(() => rmSync(away, { recursive: true }));
  cpSync(join(app.path, 'build'), join(away, 'app'), { recursive: true });
  const server = consumerAt(join(away, 'app'), away);
  if (Object.keys(built.external).length > 0) server.exec('npm', ...NPM_INSTALL);
  expect(server.node('main.js')).toBe(printed);
  return built;
}

test('TypeORM finds its entities and migrations by patterns', () => {
  const files = {
    'src/orders/order.entity.ts': `import { Column, Entity, PrimaryColumn } from 'typeorm'; type Status = 'open' | 'paid';
      @Entity() export class Order { @PrimaryColumn() id: number; @Column() status: Status; }`,
    'src/migrations/first.ts': `export class First1700000000000 { async up() {} async down() {} }`,
    'src/main.ts': `import { DataSource } from 'typeorm'; import { Order } from './orders/order.entity';
      const db: any = new DataSource({ type: 'postgres', entities: [__dirname + '/**/*.entity{.ts,.js}'], migrations: [__dirname + '/migrations/*'] });
      db.buildMetadatas().then(() => console.log(db.migrations.length, db.getMetadata(Order).columns.map((each) => each.type.name).join()));`,
  };
  expect(expectSameAsUnbuilt(files, '1 Number,String').external).toEqual({});
}, 180_000);

test.each([[[]], [['--external', 'pino', '--external', 'pino-pretty']]])(
  'pino loads its transport by name, with the flags %j',
  (flags) => {
    const main = `import { pino, transport } from 'pino';
    pino({ base: null, timestamp: false }, transport({ target: 'pino-pretty', options: { colorize: false } })).info('started');`;
    const { external } = expectSameAsUnbuilt({ 'src/main.ts': main }, 'INFO: started', ...flags);
    expect(Object.keys(external)).toEqual(flags.filter((each) => !each.startsWith('-')));
  },
  180_000,
);

test('Express renders a view from beside the sources, with an engine that it loads by name', () => {
  const main = `import express from 'express'; import { join } from 'node:path';
    express().set('view engine', 'ejs').set('views', join(__dirname, '../views')).render('home', { name: 'Ada' }, (error, page) => console.log(error ?? page));`;
  expect(
    expectSameAsUnbuilt({ 'src/main.ts': main, 'views/home.ejs': 'Hello, <%= name %>' }, 'Hello, Ada').copied,
  ).toEqual(['views']);
}, 180_000);

test('OpenTelemetry still traces pg', () => {
  const files = {
    'src/tracing.ts': `import { registerInstrumentations } from '@opentelemetry/instrumentation'; import { PgInstrumentation } from '@opentelemetry/instrumentation-pg';
      import { InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'; import { NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
      export const spans = new InMemorySpanExporter();
      new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }).register();
      registerInstrumentations({ instrumentations: [new PgInstrumentation()] });`,
    'src/main.ts': `import { spans } from './tracing'; import { createServer } from 'node:net'; import { Client } from 'pg';
      const server = createServer((socket) => socket.resume().end()).listen(0, '127.0.0.1', async () => {
        await new Client({ host: '127.0.0.1', port: (server.address() as any).port, user: 'app' }).connect().catch(() => {});
        server.close(() => console.log(spans.getFinishedSpans().map(({ name }) => name).join()));
      });`,
  };
  expect(expectSameAsUnbuilt(files, 'pg.connect').traced).toContain('pg');
}, 180_000);

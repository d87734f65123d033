// Writes the realistic app's source, as a NestJS app or as Sinter beans behind Express.
import { fieldOf, type Blueprint, type Feature, type Service } from './services.js';

export type Framework = 'nestjs' | 'express';

type Files = Record<string, string>;

export const SERVER_PACKAGES = ['express@5', 'helmet@8', 'cors@2'];
export const NEST_PACKAGES = [
  '@nestjs/common@12',
  '@nestjs/core@12',
  '@nestjs/platform-express@12',
  'reflect-metadata@0.2',
  'rxjs@7',
];

/** The app reports its own use of the machine, and ends when it is asked to, or after a minute. */
const METER = `import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';

function usage(): { cpuMicroseconds: number; residentBytes: number } {
  const { user, system } = process.cpuUsage();
  return { cpuMicroseconds: user + system, residentBytes: process.memoryUsage.rss() };
}

export function announce(server: Server): void {
  console.log(JSON.stringify({ ...usage(), port: (server.address() as AddressInfo).port }));
  process.once('SIGUSR2', () => process.stdout.write(JSON.stringify(usage()) + '\\n', () => process.exit()));
  setTimeout(() => process.exit(1), 60_000).unref();
}
`;

const MIDDLEWARE = `import cors from 'cors';
import helmet from 'helmet';
import { announce } from './meter.js';`;

export function routeOf({ name }: Feature): string {
  return `/${name.toLowerCase()}`;
}

/** The files under `src/`, by path. */
export function renderSources(framework: Framework, blueprint: Blueprint): Files {
  const [decorator, header] =
    framework === 'nestjs'
      ? ['@Injectable()', "import { Injectable } from '@nestjs/common';"]
      : ['@ApplicationScoped', "import { ApplicationScoped } from 'sinter-di';"];
  const files: Files = { 'src/meter.ts': METER };
  for (const service of [...blueprint.shared, ...blueprint.features.flatMap(({ services }) => services)])
    files[`src/${service.className}.ts`] = classSource(header, decorator, service);
  return { ...files, ...(framework === 'nestjs' ? nestSources(blueprint) : expressSources(blueprint)) };
}

function importsOf(classNames: readonly string[]): string {
  return classNames.map((name) => `import { ${name} } from './${name}.js';`).join('\n');
}

function classSource(header: string, decorator: string, service: Service): string {
  const { className, injects, imports = '', body } = service;
  const parameters = injects.map((name) => `private readonly ${fieldOf(name)}: ${name}`);
  return `${header}
${imports}
${importsOf(injects)}

${decorator}
export class ${className} {
  constructor(${parameters.join(', ')}) {}
  ${body}
}
`;
}

function nestSources({ shared, features }: Blueprint): Files {
  const files: Files = {};
  const namesOf = (services: readonly Service[]): string[] => services.map(({ className }) => className);
  const addModule = (className: string, lists: Record<string, string[]>, decorators = ''): void => {
    const fields = Object.entries(lists).map(([key, names]) => `${key}: [${names.join(', ')}]`);
    files[`src/${className}.ts`] = classSource(
      `import { ${decorators && 'Global, '}Module } from '@nestjs/common';`,
      `${decorators}@Module({ ${fields.join(', ')} })`,
      { className, imports: importsOf([...new Set(Object.values(lists).flat())]), injects: [], body: '' },
    );
  };

  addModule('SharedModule', { providers: namesOf(shared), exports: namesOf(shared) }, '@Global()\n');
  for (const feature of features) {
    const [className, service] = [`${feature.name}Controller`, `${feature.name}Service`];
    files[`src/${className}.ts`] = classSource(
      "import { Controller, Get } from '@nestjs/common';",
      `@Controller('${routeOf(feature)}')`,
      { className, injects: [service], body: `@Get() get() { return this.${fieldOf(service)}.handle(); }` },
    );
    addModule(`${feature.name}Module`, { controllers: [className], providers: namesOf(feature.services) });
  }
  addModule('AppModule', { imports: ['SharedModule', ...features.map(({ name }) => `${name}Module`)] });
  files['src/main.ts'] = `import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
${MIDDLEWARE}
${importsOf(['AppModule', 'HealthService'])}

const app = await NestFactory.create(AppModule, new ExpressAdapter(), { logger: ['error'] });
app.use(helmet(), cors());
await app.get(HealthService).handle();
await app.listen(0, '127.0.0.1');
announce(app.getHttpServer());
`;
  return files;
}

function expressSources({ features }: Blueprint): Files {
  const routes = features.map(
    (feature) =>
      `app.get('${routeOf(feature)}', async (_, response) => response.json(await container.get(${feature.name}Service).handle()));`,
  );
  return {
    'src/main.ts': `import express from 'express';
import { createContainer } from 'sinter-di';
${MIDDLEWARE}
${importsOf(features.map(({ name }) => `${name}Service`))}

const container = await createContainer({ root: import.meta.url });
const app = express();
app.use(helmet(), cors(), express.json());
${routes.join('\n')}
await container.get(HealthService).handle();
const server = app.listen(0, '127.0.0.1', () => announce(server));
`,
  };
}

import { foreignDependencies, sharedBeans, type Bean } from '../app.js';
import type { Flavour } from '../flavour.js';
import { importClass, importValue, MAIN, wiringModule } from '../layout.js';
import { keyOf } from '../names.js';

/** One module for each feature, in a standalone application: no HTTP server, and no logging. */
export const nestjs: Flavour = {
  name: 'nestjs',
  packages: ['@nestjs/common', '@nestjs/core'],
  creates: 'everything',
  compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
  bean: () => ({
    imports: ["import { Inject, Injectable } from '@nestjs/common';"],
    decorator: '@Injectable()',
    parameterDecorator: (dependency) => dependency.contract && `@Inject(${token(dependency)})`,
  }),
  wiring(feature, app) {
    const module = wiringModule(feature.name);
    const suppliers = [...new Set(foreignDependencies(feature).map((bean) => bean.feature))];
    return [
      "import { Module } from '@nestjs/common';",
      ...suppliers.map((name) => importValue(module, `${name}Module`, wiringModule(name))),
      ...feature.beans.map((bean) => importClass(module, bean)),
      '',
      '@Module({',
      `  imports: [${suppliers.map((name) => `${name}Module`).join(', ')}],`,
      '  providers: [',
      ...feature.beans.map((bean) => `    ${provider(bean)},`),
      '  ],',
      `  exports: [${sharedBeans(feature, app).map(token).join(', ')}],`,
      '})',
      `export class ${feature.name}Module {}`,
    ];
  },
  main: (app) => ({
    setup: [
      "import { Module } from '@nestjs/common';",
      "import { NestFactory } from '@nestjs/core';",
      ...app.features.map(({ name }) => importValue(MAIN, `${name}Module`, wiringModule(name))),
      ...app.features.map(({ endpoint }) => importClass(MAIN, endpoint)),
      `@Module({ imports: [${app.features.map(({ name }) => `${name}Module`).join(', ')}] })`,
      'class AppModule {}',
      "const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error'] });",
    ],
    lookup: (endpoint) => `app.get(${endpoint.name})`,
  }),
};

function token(bean: Bean): string {
  return bean.contract ? `'${keyOf(bean)}'` : bean.name;
}

function provider(bean: Bean): string {
  return bean.contract ? `{ provide: ${token(bean)}, useClass: ${bean.name} }` : bean.name;
}

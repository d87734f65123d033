// How each library is told of a few classes, in the fastest set-up that it documents.

export type Lifetime = 'singleton' | 'transient';

export interface Part {
  readonly type: string;
  readonly key: string;
  readonly needs: readonly Part[];
}

/** `parts` come after those that they need. */
export type Library = (
  parts: readonly Part[],
  root: Part,
  lifetime: Lifetime,
) => {
  readonly imports: string;
  readonly decorator?: string;
  readonly member?: (part: Part) => string;
  readonly setup: readonly string[];
  readonly lookup: string;
};

const keysOf = ({ needs }: Part): string => `[${needs.map(({ key }) => `'${key}'`).join(', ')}]`;
const construct = ({ type, needs }: Part): string => `new ${type}(${needs.map(construct).join(', ')})`;
const capitalised = (lifetime: Lifetime): string => (lifetime === 'singleton' ? 'Singleton' : 'Transient');

const inversify =
  (jitless: boolean): Library =>
  (parts, root, lifetime) => ({
    imports: "import { Container, injectable } from 'inversify';",
    decorator: '@injectable()',
    setup: [
      `const container = new Container({ jitless: ${jitless} });`,
      ...parts.map(({ type }) => `container.bind(${type}).toSelf().in${capitalised(lifetime)}Scope();`),
    ],
    lookup: `container.get(${root.type})`,
  });

export const libraries: Readonly<Record<string, Library>> = {
  sinter: (_, root, lifetime) => ({
    imports: "import { createContainer, Dependent, Singleton } from 'sinter-di';",
    decorator: lifetime === 'singleton' ? '@Singleton' : '@Dependent',
    setup: ['const container = await createContainer({ root: import.meta.url });'],
    lookup: `container.get(${root.type})`,
  }),
  'by-hand': (parts, root, lifetime) => ({
    imports: '',
    setup: lifetime === 'singleton' ? parts.map((part) => `const ${part.key} = ${construct(part)};`) : [],
    lookup: lifetime === 'singleton' ? root.key : construct(root),
  }),
  nestjs: (parts, root) => ({
    imports:
      "import { Injectable, Module } from '@nestjs/common';\nimport { NestFactory } from '@nestjs/core';",
    decorator: '@Injectable()',
    setup: [
      `@Module({ providers: [${parts.map(({ type }) => type).join(', ')}] }) class AppModule {}`,
      "const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error'] });",
    ],
    lookup: `app.get(${root.type})`,
  }),
  'inversify-jitless': inversify(true),
  'inversify-jit': inversify(false),
  tsyringe: (_, root, lifetime) => ({
    imports: "import 'reflect-metadata';\nimport { container, injectable, singleton } from 'tsyringe';",
    decorator: lifetime === 'singleton' ? '@singleton()' : '@injectable()',
    setup: [],
    lookup: `container.resolve(${root.type})`,
  }),
  awilix: (parts, root, lifetime) => ({
    imports: "import { asClass, createContainer, InjectionMode } from 'awilix';",
    setup: [
      'const container = createContainer({ injectionMode: InjectionMode.CLASSIC });',
      ...parts.map(({ key, type }) => `container.register('${key}', asClass(${type}).${lifetime}());`),
    ],
    lookup: `container.resolve('${root.key}')`,
  }),
  'typed-inject': (parts, root, lifetime) => ({
    imports: "import { createInjector, Scope } from 'typed-inject';",
    member: (part) => `static readonly inject = ${keysOf(part)} as const;`,
    setup: [
      'const injector = createInjector()',
      ...parts.map(({ key, type }) => `  .provideClass('${key}', ${type}, Scope.${capitalised(lifetime)})`),
    ],
    lookup: `injector.resolve('${root.key}')`,
  }),
  inferdi: (parts, root, lifetime) => ({
    imports: "import { Container } from '@inferdi/inferdi';",
    setup: [
      'const container = new Container({ strict: false })',
      ...parts.map((part) => `  .registerClass('${part.key}', ${part.type}, ${keysOf(part)}, '${lifetime}')`),
    ],
    lookup: `container.get('${root.key}')`,
  }),
};

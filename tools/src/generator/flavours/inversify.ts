import type { Bean } from '../app.js';
import type { Flavour } from '../flavour.js';
import { importClass, importValue, MAIN, wiringModule } from '../layout.js';
import { keyOf } from '../names.js';

/** One container module for each feature. `jitless` stays on: compiling a plan that runs once only costs. */
export const inversify: Flavour = {
  name: 'inversify',
  packages: ['inversify'],
  creates: 'on-demand',
  compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
  bean: () => ({
    imports: ["import { inject, injectable } from 'inversify';"],
    decorator: '@injectable()',
    parameterDecorator: (dependency) => dependency.contract && `@inject('${keyOf(dependency)}')`,
  }),
  wiring: (feature) => [
    "import { ContainerModule } from 'inversify';",
    ...feature.beans.map((bean) => importClass(wiringModule(feature.name), bean)),
    '',
    `export const ${feature.name}Module = new ContainerModule(({ bind }) => {`,
    ...feature.beans.map((bean) => `  ${binding(bean)};`),
    '});',
  ],
  main: (app) => ({
    setup: [
      "import { Container } from 'inversify';",
      ...app.features.map(({ name }) => importValue(MAIN, `${name}Module`, wiringModule(name))),
      ...app.features.map(({ endpoint }) => importClass(MAIN, endpoint)),
      "const container = new Container({ defaultScope: 'Singleton' });",
      `container.load(${app.features.map(({ name }) => `${name}Module`).join(', ')});`,
    ],
    lookup: (endpoint) => `container.get(${endpoint.name})`,
  }),
};

function binding(bean: Bean): string {
  return bean.contract ? `bind('${keyOf(bean)}').to(${bean.name})` : `bind(${bean.name}).toSelf()`;
}

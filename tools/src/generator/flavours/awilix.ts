import type { Flavour } from '../flavour.js';
import { importClass, importType, importValue, MAIN, wiringModule } from '../layout.js';
import { keyOf } from '../names.js';

/** `CLASSIC` injection, by parameter name, and strict mode: its README recommends both on Node. */
export const awilix: Flavour = {
  name: 'awilix',
  packages: ['awilix'],
  creates: 'on-demand',
  wiring: (feature) => [
    "import { asClass } from 'awilix';",
    ...feature.beans.map((bean) => importClass(wiringModule(feature.name), bean)),
    '',
    `export const ${feature.name}Module = {`,
    ...feature.beans.map((bean) => `  ${keyOf(bean)}: asClass(${bean.name}, { lifetime: 'SINGLETON' }),`),
    '};',
  ],
  main: (app) => ({
    setup: [
      "import { createContainer, InjectionMode } from 'awilix';",
      ...app.features.map(({ name }) => importValue(MAIN, `${name}Module`, wiringModule(name))),
      ...app.features.map(({ endpoint }) => importType(MAIN, endpoint)),
      'const container = createContainer({ injectionMode: InjectionMode.CLASSIC, strict: true });',
      ...app.features.map(({ name }) => `container.register(${name}Module);`),
    ],
    lookup: (endpoint) => `container.resolve<${endpoint.name}>('${keyOf(endpoint)}')`,
  }),
};

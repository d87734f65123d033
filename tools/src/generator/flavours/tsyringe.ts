import type { Flavour } from '../flavour.js';
import { importClass, MAIN, specifier, wiringModule } from '../layout.js';
import { keyOf } from '../names.js';

/**
 * `@singleton()` registers a class as it is imported, so only interfaces need wiring, and an unused
 * class that nothing imports is never loaded.
 */
export const tsyringe: Flavour = {
  name: 'tsyringe',
  packages: ['reflect-metadata', 'tsyringe'],
  creates: 'on-demand',
  compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
  bean(bean) {
    const decorator = bean.contract ? 'injectable' : 'singleton';
    return {
      imports: [`import { inject, ${decorator} } from 'tsyringe';`],
      decorator: `@${decorator}()`,
      parameterDecorator: (dependency) => dependency.contract && `@inject('${keyOf(dependency)}')`,
    };
  },
  wiring(feature) {
    const implementations = feature.beans.filter((bean) => bean.contract);
    return [
      "import { container } from 'tsyringe';",
      ...implementations.map((bean) => importClass(wiringModule(feature.name), bean)),
      '',
      ...implementations.map((bean) => `container.registerSingleton('${keyOf(bean)}', ${bean.name});`),
    ];
  },
  main: (app) => ({
    setup: [
      "import 'reflect-metadata';",
      "import { container } from 'tsyringe';",
      ...app.features.map(({ name }) => `import '${specifier(MAIN, wiringModule(name))}';`),
      ...app.features.map(({ endpoint }) => importClass(MAIN, endpoint)),
    ],
    lookup: (endpoint) => `container.resolve(${endpoint.name})`,
  }),
};

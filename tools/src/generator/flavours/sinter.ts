import type { Flavour } from '../flavour.js';
import { importType, MAIN } from '../layout.js';

/** The usual scope, in which every injected reference is a client proxy. */
export const sinter = withScope('sinter', 'ApplicationScoped');

/** Direct references, as the peers have. The difference from `sinter` is what the proxies cost. */
export const sinterSingleton = withScope('sinter-singleton', 'Singleton');

function withScope(name: string, scope: string): Flavour {
  return {
    name,
    packages: ['sinter-di'],
    creates: 'on-demand',
    compilerOptions: { experimentalDecorators: true },
    bean: () => ({ imports: [`import { ${scope} } from 'sinter-di';`], decorator: `@${scope}` }),
    // Endpoints are looked up by name, since importing their classes would load them.
    main: (app) => ({
      setup: [
        "import { createContainer } from 'sinter-di';",
        ...app.features.map(({ endpoint }) => importType(MAIN, endpoint)),
        'const container = await createContainer({ root: import.meta.url });',
      ],
      lookup: (endpoint) => `container.get<${endpoint.name}>('${endpoint.name}')`,
      report: 'container.report()',
    }),
  };
}

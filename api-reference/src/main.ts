// Writes the API reference, from the declarations that the package ships, to docs/api or the directory given.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Application, Converter, ReflectionKind, type TypeDocOptions } from 'typedoc';
import type { PluginOptions } from 'typedoc-plugin-markdown';

const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
/** Only the code that Sinter writes imports it. */
const NOT_FOR_USERS = './plugin/marks';

const { exports } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8')) as {
  exports: Record<string, { default?: { types: string } }>;
};
const specifiers = new Map(
  Object.entries(exports).flatMap(([subpath, target]) =>
    target.default && subpath !== NOT_FOR_USERS
      ? [[join(REPOSITORY, target.default.types), `sinter-di${subpath.slice(1)}`] as const]
      : [],
  ),
);

const options: TypeDocOptions & PluginOptions = {
  name: 'API',
  entryPoints: [...specifiers.keys()],
  tsconfig: fileURLToPath(new URL('../tsconfig.declarations.json', import.meta.url)),
  plugin: ['typedoc-plugin-markdown'],
  out: process.argv[2] ?? join(REPOSITORY, 'docs/api'),
  router: 'module',
  readme: 'none',
  logLevel: 'Warn',
  sort: ['alphabetical'],
  disableSources: true,
  excludeExternals: true,
  externalPattern: ['**/node_modules/**'],
  flattenOutputFiles: true,
  hidePageHeader: true,
  hideBreadcrumbs: true,
  useCodeBlocks: true,
  parametersFormat: 'table',
  interfacePropertiesFormat: 'table',
  classPropertiesFormat: 'table',
  typeDeclarationFormat: 'table',
};

const app = await Application.bootstrapWithPlugins(options, []);
app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
  if (!reflection.kindOf(ReflectionKind.Module)) return;
  const file = context.getSymbolFromReflection(reflection)?.declarations?.[0]?.getSourceFile().fileName;
  reflection.name = specifiers.get(file ?? '') ?? reflection.name;
});
const project = await app.convert();
if (!project || app.logger.hasWarnings()) process.exit(1);

const uncommented = (project.children ?? []).flatMap((module) =>
  (module.children ?? [])
    .filter(
      (each) => !each.isReference() && ![each, ...each.getAllSignatures()].some(({ comment }) => comment),
    )
    .map(({ name }) => `  ${name} of ${module.name}`),
);
if (uncommented.length > 0) {
  console.error(
    `These exports have no TSDoc comment. Write one for each, and build again:\n${uncommented.join('\n')}`,
  );
  process.exit(1);
}
await app.generateOutputs(project);

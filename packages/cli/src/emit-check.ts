// What the compiler makes of a project can fail before any container exists, so that only the command can say why.
import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { decoratorsLeftIn } from '#boot';
import { readManifest } from '#discovery';
import type { Image } from '#image';
import type { AnnotatedType } from '#model';
import { components, Findings } from '#resolution';
import type { Inspection } from './inspection.js';

export function checkEmit({ image, classes }: Inspection): Findings {
  const findings = new Findings();
  if (!image || image.changedOutputs) return findings;
  const decorated = classes.filter((type) => type.annotations ?? type.members);
  checkTarget(image, decorated, findings);
  checkMetadataCycles(image, decorated, findings);
  return findings;
}

/** Only a build shows that tsc is the compiler: tsx and the bundlers compile decorators whatever the target. */
function checkTarget(
  { layout, modules }: Image,
  decorated: readonly AnnotatedType[],
  findings: Findings,
): void {
  const reported = new Set<string>();
  for (const { file } of decorated) {
    const { keepsDecorators, configFile } = layout.emitOf?.(file!) ?? {};
    if (!keepsDecorators || reported.has(configFile!)) continue;
    reported.add(configFile!);
    const output = layout.outputPath(file!) ?? '';
    const left = decoratorsLeftIn(output, layout.root);
    if (left !== undefined) findings.problem('uncompiled-decorators', left, { file: configFile });
    else if (
      !modules.some((module) => module.boots && existsSync(layout.outputPath(module.file) ?? '')) &&
      !existsSync(output)
    ) {
      const message = `With the target "esnext", tsc would leave the decorators in ${relative(layout.root, output)}, and Node cannot run them.\nIf tsc builds this project, set "target" to "es2024" or earlier.`;
      findings.warning('uncompiled-decorators', message, { file: configFile });
    }
  }
}

/** `emitDecoratorMetadata` reads an injected class while the module loads. In a cycle, CommonJS gets undefined; an ES module throws. */
function checkMetadataCycles(image: Image, decorated: readonly AnnotatedType[], findings: Findings): void {
  const { layout, modules } = image;
  const suspects = decorated.filter(({ file }) => {
    const emit = layout.emitOf?.(file!);
    return emit?.emitsMetadata && !emit.emitsCommonJs && isEsModule(layout.sourcePath(file!));
  });
  if (suspects.length === 0) return;
  const graph = image.importGraph();
  const cycleOf = new Map<string, number>();
  components([...graph.keys()], (file) => graph.get(file) ?? []).forEach((files, index) =>
    files.forEach((file) => cycleOf.set(file, index)),
  );
  const classes = new Map(
    modules
      .flatMap(({ types = [] }) => types)
      .filter(({ kind }) => kind === 'class')
      .map((type) => [type.id, type]),
  );
  for (const { file, name, parameters = [], members = [] } of suspects) {
    for (const point of [
      ...parameters,
      ...members,
      ...members.flatMap((member) => member.parameters ?? []),
    ]) {
      const used = classes.get(point.type?.id ?? '');
      if (
        !used ||
        used.file === file ||
        cycleOf.get(used.file!) !== cycleOf.get(file!) ||
        !graph.get(file!)?.some((next) => cycleOf.get(next) === cycleOf.get(file!))
      )
        continue;
      findings.warning(
        'import-cycle',
        `emitDecoratorMetadata makes ${name} read ${used.name} while its module loads, but the two modules are in an import cycle, so that throws if ${used.file} is imported first.\n` +
          `Write "import type { ${used.name} }", or turn that option off, since Sinter does not need it.`,
        { file, line: point.line, column: point.column },
      );
    }
  }
}

function isEsModule(path: string): boolean {
  if (/\.[cm]ts$/.test(path)) return path.endsWith('.mts');
  for (
    let directory = dirname(path), below = path;
    directory !== below;
    below = directory, directory = dirname(directory)
  ) {
    const manifest = readManifest(directory);
    if (manifest) return manifest.type === 'module';
  }
  return false;
}

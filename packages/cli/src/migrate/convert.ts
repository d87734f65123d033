// The edits that turn a service into a bean, and that put `SinterModule` into the root module.
import type { MethodDefinition } from 'oxc-parser';
import type { Conversion } from './decide.js';
import type { Editor } from './editor.js';
import { hasNestDecorator, type Project } from './project.js';
import type { Registrations } from './registrations.js';
import type { Hook, Service } from './service.js';
import { argumentOf, nameOf, propertyOf, type Source } from './source.js';

const COUNTERPARTS: Readonly<Record<Hook, readonly [annotation: string, event?: string]>> = {
  onModuleInit: ['PostConstruct'],
  onApplicationBootstrap: ['Observes', 'Startup'],
  onModuleDestroy: ['PreDestroy'],
  beforeApplicationShutdown: ['Observes', 'Shutdown'],
  onApplicationShutdown: ['PreDestroy'],
};

type Editors = (source: Source) => Editor;

/** Returns what now happens at another time than before. */
export function convert(
  { service, scope, name }: Conversion,
  registrations: Registrations,
  editorOf: Editors,
  lazy: boolean,
): string[] {
  const { type, source, node, injectable, actsWhenMade } = service;
  const editor = editorOf(source);
  const hooks = convertibleHooks(service);
  const isEager = scope === 'ApplicationScoped' && (service.hooks.size > 0 || (actsWhenMade && !lazy));
  const annotations = [
    editor.use(scope),
    ...(name === undefined ? [] : [`${editor.use('Named')}(${editor.quoted(name)})`]),
    ...(isEager ? [editor.use('Eager')] : []),
  ];
  editor.replace(injectable!, annotations.map((each) => `@${each}`).join(editor.gapAt(injectable!)));
  for (const [hook, method] of hooks) convertHook(editor, hook, method);

  const interfaces = node.implements ?? [];
  const done = interfaces.filter(({ expression }) =>
    hooks.some(([hook]) => source.nestName(expression)?.toLowerCase() === hook.toLowerCase()),
  );
  if (done.length < interfaces.length) for (const each of done) editor.removeFrom(interfaces, each);
  else if (done.length > 0)
    editor.removeUpTo(
      source.text.slice(0, source.text.lastIndexOf('implements', done[0]!.start)).trimEnd().length,
      done,
    );

  const exported = [
    ...(registrations.exported.get(type.id) ?? []),
    ...(registrations.exported.get(name ?? type.id) ?? []),
  ];
  for (const entry of [...registrations.provided.get(type.id)!, ...exported])
    editorOf(entry.source).removeFrom(entry.list.elements, entry.node);
  return [
    ...(actsWhenMade && !isEager ? ['its constructor runs at its first use'] : []),
    ...(hooks.some(([hook]) => hook === 'onModuleDestroy')
      ? ['onModuleDestroy runs once the running requests have ended']
      : []),
  ];
}

/** The others stay as they are, and `SinterModule` calls them. */
function convertibleHooks({ hooks, source }: Service): [Hook, MethodDefinition][] {
  const fits = ([, { value, decorators }]: [Hook, MethodDefinition]): boolean => {
    // Sinter waits only for a method that says that it is async.
    const isDeclared =
      value.async || (value.returnType ? true : !/\breturn\s+[^\s;}]/.test(source.textOf(value)));
    return isDeclared && value.params.length === 0 && decorators.length === 0;
  };
  // Sinter has one step for destruction, so it could not keep the order of several.
  const ending = [...hooks.keys()].filter(
    (hook) => !['onModuleInit', 'onApplicationBootstrap'].includes(hook),
  );
  return [...hooks].filter((each) => fits(each) && (ending.length < 2 || !ending.includes(each[0])));
}

function convertHook(editor: Editor, hook: Hook, method: MethodDefinition): void {
  const [annotation, event] = COUNTERPARTS[hook];
  editor.insert(method.start, `@${editor.use(annotation)}${editor.gapAt(method)}`);
  if (event)
    editor.insert(editor.source.text.indexOf('(', method.key.end) + 1, `_event?: ${editor.use(event)}`);
}

/** Returns false if the root module cannot be found, or its imports cannot be edited. */
export function addSinterModule(project: Project, editorOf: Editors): boolean {
  if (project.modules.some(({ framework }) => framework === 'nestjs')) return true;
  const modules = [...project.classes.values()].filter(
    (type) => hasNestDecorator(type, 'Module') && project.modules.some(({ file }) => file === type.file),
  );
  const mentions = project.modules
    .filter(({ valueUses }) =>
      valueUses?.some((id) => hasNestDecorator(project.classes.get(id) ?? {}, 'Module')),
    )
    .flatMap((module) => {
      const source = project.source(module.file);
      return source.mentions.map(({ node, around: [parent] }) => ({
        id: project.classNamed(module, node.name),
        isStarted:
          parent?.type === 'CallExpression' &&
          parent.callee.type === 'MemberExpression' &&
          source.nestName(parent.callee.object) === 'NestFactory',
      }));
    });
  const started = new Set(mentions.filter(({ isStarted }) => isStarted).map(({ id }) => id));
  const used = new Set(mentions.map(({ id }) => id));
  const roots = modules.filter(({ id }) => (started.size > 0 ? started.has(id) : !used.has(id)));
  if (roots.length === 0 || (started.size === 0 && roots.length > 1)) return false;
  return roots.every(({ file, name }) => {
    const source = project.source(file!);
    const metadata = argumentOf(source.decorator(source.classes.get(name)!, 'Module')!);
    const list = propertyOf(metadata, 'imports')?.value;
    if (!source.isUtf8 || metadata?.type !== 'ObjectExpression' || (list && list.type !== 'ArrayExpression'))
      return false;
    if (
      !list &&
      metadata.properties.some((each) => each.type !== 'Property' || nameOf(each.key) === undefined)
    )
      return false;
    const editor = editorOf(source);
    const call = `${editor.use('SinterModule', 'sinter-di/nestjs')}.forRoot()`;
    const first = list ? list.elements[0] : metadata.properties[0];
    const text = list ? call : `imports: [${call}]`;
    if (first) editor.insert(first.start, `${text},${editor.gapAt(first)}`);
    else editor.insert((list ?? metadata).start + 1, list ? text : ` ${text} `);
    return true;
  });
}

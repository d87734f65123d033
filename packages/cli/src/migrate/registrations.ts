// How the modules of a NestJS application provide each class, and what else the code does with it.
import type { ArrayExpression, Node } from 'oxc-parser';
import { readTextFile } from '#discovery';
import { appendTo, type SourceModule, type TypeId } from '#model';
import type { Project } from './project.js';
import { nameOf, propertyOf, type Mention, type Source } from './source.js';

/** An element of `providers` or `exports` in a `@Module`. */
export interface Entry {
  readonly source: Source;
  readonly list: ArrayExpression;
  readonly node: Node;
  /** The string under which `useClass` provides the class. */
  readonly name?: string | undefined;
}

export class Registrations {
  readonly provided = new Map<TypeId, Entry[]>();
  /** By class, or by string token. */
  readonly exported = new Map<string, Entry[]>();
  /** The uses that a bean could not take part in. */
  readonly obstacles = new Map<TypeId, string>();
  /** The classes that are a custom provider's token. */
  readonly replaced = new Set<TypeId>();
  /** How many custom providers have each token, by its string or its constant's name. */
  readonly tokens = new Map<string, number>();
  /** For each package, how often modules import one of its modules with `register`, which makes new providers. */
  readonly registered = new Map<string, number>();

  constructor(project: Project) {
    for (const module of project.modules) {
      if (!module.valueUses && !/\bprovide\b|\.register/.test(readTextFile(project.pathOf(module.file))))
        continue;
      const source = project.source(module.file);
      this.#readClasses(project, module, source);
      this.#readTokens(source);
    }
  }

  #readClasses(project: Project, module: SourceModule, source: Source): void {
    const unseen = new Set(module.valueUses);
    for (const mention of source.mentions) {
      const id = mention.isType ? undefined : project.classNamed(module, mention.node.name);
      if (id === undefined) continue;
      unseen.delete(id);
      const obstacle = this.#classify(source, id, mention);
      if (obstacle !== undefined && !this.obstacles.has(id))
        this.obstacles.set(id, `${obstacle}, in ${source.file}`);
    }
    for (const id of unseen) this.obstacles.set(id, `it is used under another name, in ${source.file}`);
  }

  /** Notes the use, and returns why it keeps the class with Nest, if it does. */
  #classify(source: Source, id: TypeId, { node, around }: Mention): string | undefined {
    const [parent, second] = around;
    const key = nameOf(
      parent?.type === 'Property' ? parent.key : second?.type === 'Property' ? second.key : undefined,
    );
    const list = moduleList(source, around);
    if (list) appendTo(key === 'providers' ? this.provided : this.exported, id, { source, list, node });
    if (list || key === 'inject' || key === 'useExisting' || key === 'token') return undefined;
    if (key === 'provide') return (this.replaced.add(id), 'a custom provider replaces it');
    if (key === 'useClass') {
      const token = propertyOf(second, 'provide')?.value;
      const holder = moduleList(source, around.slice(2));
      const isPlain = second?.type === 'ObjectExpression' && second.properties.length === 2;
      if (!holder || !isPlain || token?.type !== 'Literal' || nameOf(token)?.includes('.') !== false)
        return 'a custom provider makes it';
      appendTo(this.provided, id, { source, list: holder, node: second, name: nameOf(token) });
      return undefined;
    }
    if (around.some((each) => each.type === 'CallExpression' && source.nestName(each) === 'Inject'))
      return undefined;
    if (
      parent?.type === 'CallExpression' &&
      parent.callee.type === 'MemberExpression' &&
      nameOf(parent.callee.property) === 'get'
    ) {
      const isStrict = /module/i.test(source.textOf(parent.callee.object))
        ? !/strict:\s*false/.test(source.textOf(parent))
        : /strict:\s*true/.test(source.textOf(parent));
      return isStrict ? 'it is looked up within one module' : undefined;
    }
    if (second?.type === 'Decorator')
      return `Nest constructs it for @${source.textOf(second).slice(1).split('(')[0]}`;
    const isInert =
      parent?.type === 'MemberExpression' ||
      parent?.type === 'BinaryExpression' ||
      parent?.type.startsWith('Export') ||
      (parent?.type === 'NewExpression' && parent.callee === node);
    return isInert ? undefined : 'it is passed on in a way that cannot be followed';
  }

  #readTokens(source: Source): void {
    const add = (counts: Map<string, number>, key: string): unknown =>
      counts.set(key, (counts.get(key) ?? 0) + 1);
    for (const { node, around } of source.objects) {
      const token = propertyOf(node, 'provide')?.value;
      if (token) add(this.tokens, nameOf(token) ?? source.textOf(token));
      const list = propertyOf(node, 'exports')?.value;
      if (list?.type !== 'ArrayExpression' || source.nestName(around[0]) !== 'Module') continue;
      for (const each of list.elements)
        if (each?.type === 'Literal')
          appendTo(this.exported, nameOf(each) ?? '', { source, list, node: each });
    }
    for (const {
      node,
      around: [parent],
    } of source.mentions) {
      const from = source.imports.get(node.name)?.from;
      if (
        from !== undefined &&
        parent?.type === 'MemberExpression' &&
        /^register(?:Async)?$/.test(nameOf(parent.property) ?? '')
      )
        add(this.registered, from);
    }
  }
}

/** The array, if the nodes are those around an element of `providers` or `exports` in a `@Module`. */
function moduleList(source: Source, [list, property, , call]: readonly Node[]): ArrayExpression | undefined {
  const isListed =
    property?.type === 'Property' && /^(?:providers|exports)$/.test(nameOf(property.key) ?? '');
  return list?.type === 'ArrayExpression' && isListed && source.nestName(call) === 'Module'
    ? list
    : undefined;
}

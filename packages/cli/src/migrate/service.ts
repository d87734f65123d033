// What one class of a NestJS application is, as far as its own source says.
import type { Class, Decorator, MethodDefinition, Node, PropertyDefinition } from 'oxc-parser';
import { simpleName, type AnnotatedParameter, type AnnotatedType } from '#model';
import { NEST_HOOKS } from '#nestjs/tools';
import type { Project } from './project.js';
import { argumentOf, nameOf, propertyOf, type Source } from './source.js';

export type Hook = (typeof NEST_HOOKS)[number];

export interface Service {
  readonly type: AnnotatedType;
  readonly source: Source;
  readonly node: Class;
  readonly injectable: Decorator | undefined;
  /** Undefined if its options cannot be read. */
  readonly scope: 'DEFAULT' | 'REQUEST' | 'TRANSIENT' | undefined;
  readonly hooks: ReadonlyMap<Hook, MethodDefinition>;
  /** Its constructor or its fields' initializers call something, so it matters when it is constructed. */
  readonly actsWhenMade: boolean;
  /** An instance could hold something of one request. */
  readonly hasState: boolean;
}

export function readService(project: Project, type: AnnotatedType): Service | undefined {
  const source = project.source(type.file!);
  const node = source.classes.get(type.name);
  if (!node) return undefined;
  const injectable = source.decorator(node, 'Injectable');
  const methods = node.body.body
    .filter((each): each is MethodDefinition => each.type === 'MethodDefinition')
    .filter((each) => !each.static && each.value.body);
  const hooks = new Map(
    NEST_HOOKS.flatMap((hook) =>
      methods.filter(({ key }) => nameOf(key) === hook).map((method) => [hook, method] as const),
    ),
  );
  const nodes = project
    .lineage(type)
    .flatMap((each) => project.source(each.file!).classes.get(each.name) ?? []);
  const members = nodes.flatMap(({ body }) => body.body);
  const statements = members
    .flatMap((each) =>
      each.type === 'MethodDefinition' && each.kind === 'constructor' ? (each.value.body?.body ?? []) : [],
    )
    .filter((each) => !isPlumbing(each));
  const fields = members
    .filter((each): each is PropertyDefinition => each.type === 'PropertyDefinition')
    .filter((each) => !each.static && each.decorators.length === 0);
  const isFixed = (value: Node | null): boolean =>
    value?.type === 'Literal' ||
    value?.type === 'ArrowFunctionExpression' ||
    (value?.type === 'NewExpression' && nameOf(value.callee) === 'Logger');
  return {
    type,
    source,
    node,
    injectable,
    scope: scopeOf(source, injectable ?? source.decorator(node, 'Controller')),
    hooks,
    actsWhenMade: statements.length > 0 || fields.some(({ value }) => value?.type === 'CallExpression'),
    hasState:
      statements.length > 0 ||
      fields.some(({ readonly, value }) => !(isFixed(value) && (readonly || value!.type !== 'Literal'))),
  };
}

/** `super(...)`, or `this.clock = clock`. */
function isPlumbing(statement: Node): boolean {
  const node = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (node?.type === 'CallExpression') return node.callee.type === 'Super';
  return (
    node?.type === 'AssignmentExpression' &&
    node.left.type === 'MemberExpression' &&
    node.left.object.type === 'ThisExpression' &&
    node.right.type === 'Identifier'
  );
}

function scopeOf(source: Source, decorator: Decorator | undefined): Service['scope'] {
  const options = decorator && argumentOf(decorator);
  const isController = source.nestName(decorator) === 'Controller';
  const value = propertyOf(options, 'scope')?.value;
  if (!value)
    return !options ||
      isController ||
      (options.type === 'ObjectExpression' && options.properties.length === 0)
      ? 'DEFAULT'
      : undefined;
  const isAlone = isController || (options?.type === 'ObjectExpression' && options.properties.length === 1);
  const name =
    value.type === 'MemberExpression' && source.nestName(value.object) === 'Scope'
      ? nameOf(value.property)
      : undefined;
  return isAlone && (name === 'DEFAULT' || name === 'REQUEST' || name === 'TRANSIENT') ? name : undefined;
}

/** The constructor's parameters, and the fields that have `@Inject`, inherited ones included. */
export function pointsOf(project: Project, type: AnnotatedType): AnnotatedParameter[] {
  const lineage = project.lineage(type);
  const fields = lineage.flatMap(({ plainMembers = [] }) =>
    plainMembers.filter(({ decorators }) => decorators?.some(({ id }) => /inject/i.test(simpleName(id)))),
  );
  return [...(lineage.find(({ parameters }) => parameters)?.parameters ?? []), ...fields];
}

/** The argument of the point's `@Inject`: the name of a class or constant, and the string that it stands for. */
export function tokenOf({ decorators }: AnnotatedParameter): string | undefined {
  const inject = decorators?.find(({ id }) => simpleName(id) === 'Inject');
  const value = inject?.members?.value;
  return typeof value === 'string' ? value : inject?.unreadable?.['*'];
}

// The fast path for beans that are made often: one generated function that makes one with all its dependents.
import { generate, quote } from '#contexts';
import { Annotations, type Bean, type Call, type Dependency } from '#model';
import { has } from '#resolution';
import { BEAN_CREATED } from '../diagnostics.js';
import type { CreationHost } from '../hosts.js';
import { resultOf } from './supply.js';

/** Larger trees are split, since V8 does not optimize very large functions. */
const MAX_OBJECTS = 48;

class TooComplex extends Error {}

/**
 * Undefined unless the bean and its dependents need nothing but constructing, filling and initializing.
 * `observed` takes over while someone listens to creations.
 */
export function generateFactory(
  host: CreationHost,
  root: Bean,
  observed?: () => unknown,
): (() => unknown) | undefined {
  const constants: Record<string, unknown> = {};
  const statements: string[] = [];
  let objects = 0;

  const constant = (value: unknown): string => {
    const name = `c${Object.keys(constants).length}`;
    constants[name] = value;
    return name;
  };
  const local = (expression: string): string => {
    const name = `o${objects++}`;
    statements.push(`const ${name} = ${expression};`);
    return name;
  };
  const member = (target: string, { name }: Call): string => {
    if (name.startsWith('#')) throw new TooComplex();
    return `${target}[${quote(name)}]`;
  };

  function valueOf({ source, resolved, rest, nullable }: Dependency): string {
    if (rest || (nullable && !resolved) || (source !== 'bean' && source !== 'nothing'))
      throw new TooComplex();
    if (!resolved) return 'undefined';
    const live = host.live(resolved);
    if (live.constant !== undefined) return constant(live.constant);
    if (!live.dependent || live.replaceable) throw new TooComplex();
    if (objects < MAX_OBJECTS) return build(resolved);
    const factory = live.compile();
    if (!factory) throw new TooComplex();
    return local(`${constant(factory)}()`);
  }

  function build(bean: Bean): string {
    if (bean.kind !== 'class' || bean.async || bean.interception || bean.preDestroy.length > 0)
      throw new TooComplex();
    if (host.supplied.stepWrappers.has(bean) || has(bean, Annotations.AutoClose)) throw new TooComplex();
    if (bean.postConstruct.length > 0 && host.scopes.usesRequests) throw new TooComplex();
    const type = constant(host.loader.classOf(bean.type));
    const target = local(`new ${type}(${bean.constructorParameters.map(valueOf).join(', ')})`);
    for (const call of [...bean.injections, ...bean.postConstruct]) {
      const values = call.parameters.map(valueOf).join(', ');
      if (call.kind === 'method')
        statements.push(`${constant(resultOf)}(${constant(call)}, ${member(target, call)}(${values}));`);
      else if (values !== 'undefined') statements.push(`${member(target, call)} = ${values};`);
    }
    return target;
  }

  try {
    if (observed)
      statements.push(`if (${constant(BEAN_CREATED)}.hasSubscribers) return ${constant(observed)}();`);
    const result = build(root);
    return generate(`return function create() {\n${statements.join('\n')}\nreturn ${result};\n};`, constants);
  } catch (error) {
    if (error instanceof TooComplex) return undefined;
    throw error;
  }
}

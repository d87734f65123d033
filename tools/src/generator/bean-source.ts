import type { Bean, Feature } from './app.js';
import { businessMethods } from './business-methods.js';
import type { Flavour } from './flavour.js';
import { beanModule, importClass, importType, importValue, METER } from './layout.js';
import { keyOf, typeOf } from './names.js';
import { Random } from './random.js';

export function beanSource(bean: Bean, flavour: Flavour, lean: boolean): string[] {
  const module = beanModule(bean);
  const markup = flavour.bean?.(bean) ?? {};
  // Decorator metadata names classes at run time. Without it a dependency's type is enough.
  const needsClass = (dependency: Bean): boolean =>
    !dependency.contract && flavour.compilerOptions?.emitDecoratorMetadata === true;
  const parameter = (dependency: Bean): string => {
    const decorator = markup.parameterDecorator?.(dependency);
    return `    ${decorator ? `${decorator} ` : ''}private readonly ${keyOf(dependency)}: ${typeOf(dependency)},`;
  };
  const parts = bean.dependencies.map((dependency) => `this.${keyOf(dependency)}.checksum()`);

  return [
    ...(markup.imports ?? []),
    importValue(module, 'countInstance, digest, type Row', METER),
    ...(bean.contract ? [importType(module, bean)] : []),
    ...bean.dependencies.map((dependency) =>
      (needsClass(dependency) ? importClass : importType)(module, dependency),
    ),
    '',
    ...(markup.decorator ? [markup.decorator] : []),
    `export class ${bean.name}${bean.contract ? ` implements ${bean.contract}` : ''} {`,
    ...(markup.staticMember ? [`  ${markup.staticMember}`] : []),
    '  private readonly rows = new Map<string, Row>();',
    '  private digested: number | undefined;',
    '',
    '  constructor(',
    ...bean.dependencies.map(parameter),
    '  ) {',
    '    countInstance();',
    '  }',
    '',
    '  checksum(): number {',
    `    return (this.digested ??= digest(${bean.salt}, [${parts.join(', ')}]));`,
    '  }',
    ...(lean ? [] : businessMethods(bean.name, new Random(bean.salt))),
    '}',
  ];
}

export function contractsSource(feature: Feature): string[] {
  return feature.beans.flatMap(({ contract }) =>
    contract ? [`export interface ${contract} {`, '  checksum(): number;', '}', ''] : [],
  );
}

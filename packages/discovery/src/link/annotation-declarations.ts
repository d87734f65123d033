import type { AnnotationDeclaration, AnnotationKind, AnnotationRef } from '#model';
import { flag, nonEmpty, type CallSyntax, type Placed, type ValueSyntax } from '../scan/file-scan.js';
import { declaredKind } from './annotation-identity.js';
import type { FileLinker } from './file-linker.js';
import type { Site } from './target.js';
import { namespaceOf } from './unit.js';
import { evaluate, itemsOf, propertiesOf } from './values.js';

/** The annotations that a file's constants declare, also as members of objects. */
export function linkAnnotationDeclarations(linker: FileLinker): AnnotationDeclaration[] {
  const { unit, names } = linker;
  const declarations: AnnotationDeclaration[] = [];

  function visit(site: Site, name: string, value: ValueSyntax | undefined, at: Placed): void {
    if (typeof value !== 'object' || value === null) return;
    if (value.is === 'object') {
      for (const [key, member] of value.entries) if (key !== null) visit(site, `${name}.${key}`, member, at);
    } else if (value.is === 'call') {
      names.units.startExpression();
      const kind = declaredKind(names, site, value);
      if (kind) declarations.push(declare(linker, site, name, kind, value, at));
    }
  }

  for (const constant of unit.scan.values ?? []) {
    const { name, value, namespace } = constant;
    visit({ unit, namespace: namespace ?? namespaceOf(name) }, name, value, constant);
  }
  return declarations;
}

function declare(
  linker: FileLinker,
  site: Site,
  name: string,
  kind: AnnotationKind,
  { args: [first = null, ...rest] = [] }: CallSyntax,
  at: Placed,
): AnnotationDeclaration {
  const { names, unit } = linker;
  function unreadable(what: string): undefined {
    const message = `Sinter cannot read ${what} of the ${kind} ${name} from source. Use literals and constants.`;
    linker.report('unreadable-annotation', message, at);
    return undefined;
  }
  function listed(from: Site, list: ValueSyntax): AnnotationRef[] | undefined {
    const items = itemsOf(names, from, list) ?? unreadable('the annotations');
    return items?.flatMap(([place, item]) => linker.annotations(place, [item], at));
  }

  const label = evaluate(names, site, first);
  if (typeof label !== 'string') unreadable('the name');
  const hasOptions = kind !== 'stereotype' && rest[0] !== undefined;
  const options = hasOptions ? (propertiesOf(names, site, rest[0]!) ?? unreadable('the options')) : undefined;
  const option = (key: string): unknown => {
    const given = options?.get(key);
    return given && (evaluate(names, ...given) ?? unreadable(`\`${key}\``));
  };
  const nonbinding = option('nonbinding');
  const pseudo = option('normal') === false;
  const included = options?.get('includes');
  const includes =
    kind === 'stereotype'
      ? listed(site, { is: 'array', items: rest, text: '' })
      : included && listed(...included);
  return {
    id: unit.idOf(name),
    kind,
    label: typeof label === 'string' ? label : name,
    exportedAs: unit.exportedAs(name.split('.')[0]!),
    file: unit.file,
    line: at.line,
    column: at.column,
    nonbinding: Array.isArray(nonbinding) ? nonEmpty(nonbinding.map(String)) : undefined,
    includes: nonEmpty(includes),
    pseudo: flag(pseudo),
  };
}

// The points on which a decorator of NestJS names a token. Only the loaded class knows that token, so each such point
// gets a type of its own, which a stand-in for Nest's provider then has.
import {
  Annotations,
  declaredMembers,
  findAnnotation,
  simpleName,
  typeId,
  typeIdParts,
  type AnnotatedMember,
  type AnnotatedParameter,
  type AnnotatedType,
  type TypeId,
  type TypeRef,
} from '#model';
import { isForeignInjection, namedQualifier, selfType, type Workspace } from '#resolution';
import { argumentOf, isNamed, isOfNest } from './decorators.js';

const TOKENS = '(NestJS)';

export function isTokenType({ id }: TypeRef): boolean {
  return typeIdParts(id).package === TOKENS;
}

export function isRequestToken({ id }: TypeRef): boolean {
  return /^@Inject\("?REQUEST"?\)$/.test(simpleName(id));
}

/** Rewrites the classes that have such points, as an extension would. Returns whether there were any. */
export function adoptTokens({ types }: Workspace): boolean {
  const classes = [...types.declarations()].filter((type) => type.kind === 'class');
  const named = new Map(
    classes.flatMap((type) => {
      const name = findAnnotation(type.annotations, Annotations.Named)?.members?.value;
      return typeof name === 'string' && !type.typeParameters ? [[name, type] as const] : [];
    }),
  );
  const asks = ({ decorators }: Pick<AnnotatedMember, 'decorators'>): boolean =>
    decorators?.some(isForeignInjection) === true;
  const changed = classes.filter(
    (type) =>
      type.hasOtherDecorators &&
      (type.parameters?.some(({ decorators }) => decorators) || declaredMembers(type).some(asks)),
  );
  for (const type of changed) {
    const adoptField = (member: AnnotatedMember): AnnotatedMember => {
      if (member.kind !== 'field' || member.static || !asks(member)) return member;
      const field = adopt(type.id, member, named);
      return { ...field, annotations: [{ id: Annotations.Inject }, ...field.annotations] };
    };
    const members = declaredMembers(type).map(adoptField);
    const isPlain = (member: AnnotatedMember): boolean => type.plainMembers?.includes(member) === true;
    types.add({
      ...type,
      asScanned: type.asScanned ?? type,
      parameters: type.parameters?.map((each) => (each.decorators ? adopt(type.id, each, named) : each)),
      members: members.filter((member) => !isPlain(member)),
      plainMembers: members.filter(isPlain),
    });
  }
  return changed.length > 0;
}

function adopt<P extends AnnotatedParameter>(
  owner: TypeId,
  point: P,
  named: ReadonlyMap<string, AnnotatedType>,
): P {
  const optional =
    point.optional ?? (point.decorators!.some((each) => isNamed(each, 'Optional')) || undefined);
  const naming = point.decorators!.filter((each) => !isNamed(each, 'Optional'));
  const token = naming.find(isOfNest) ?? naming[0];
  const byType = { ...point, optional, decorators: undefined };
  if (!token) return byType;
  const argument = argumentOf(token);
  if (isNamed(token, 'Inject')) {
    const name = token.members?.value;
    const bean = typeof name === 'string' ? named.get(name) : undefined;
    if (bean) return { ...byType, type: selfType(bean), annotations: [namedQualifier(name as string)] };
    const target = argument.replace(/^forwardRef\(\s*\(\)\s*=>\s*([\w$]+),?\s*\)$/, '$1');
    const { type } = point;
    if (type && type.invalid === undefined && [simpleName(type.id), ''].includes(target)) return byType;
  }
  const label = `@${simpleName(token.id)}(${argument.replace(/[#\s]+/g, ' ')})`;
  return { ...byType, type: { id: typeId(TOKENS, `${owner}/${point.name}`, label) }, annotations: [] };
}

import { SinterError, type Annotation, type Key } from '#api';
import type { Lifetime } from '#contexts';
import { formatType, type Bean, type Candidate, type Requirement } from '#model';
import {
  describeRequirement,
  explainAmbiguous,
  explainRemoved,
  explainUnsatisfied,
  NearMisses,
  type Explanation,
  type KnownClasses,
} from '#resolution';
import type { Engine } from '../engine.js';
import type { Held, LiveBean } from '../injection/live-bean.js';
import type { Point } from '../injection/recipe.js';
import { ownerFor, remember } from './ownership.js';

export function errorOf({ code, cause, details }: Explanation): SinterError {
  return new SinterError(code, [cause, ...details].join('\n'));
}

export function requireValid<R extends Requirement>(requirement: R): R {
  const { invalid, namesakes } = requirement.type;
  if (invalid === undefined) return requirement;
  if (namesakes === undefined) throw new SinterError('invalid-argument', invalid);
  throw new SinterError(namesakes === 0 ? 'unsatisfied-dependency' : 'ambiguous-dependency', invalid);
}

export function requirementFor(
  { plan: { translator } }: Engine,
  key: Key<unknown>,
  qualifiers: readonly Annotation[],
): Requirement {
  return requireValid({ type: translator.typeOf(key), qualifiers: translator.qualifiersOf(qualifiers) });
}

export function requireKept(candidate: Candidate): Bean {
  if (candidate.kind === 'removed') throw errorOf(explainRemoved(candidate));
  return candidate;
}

/** The one bean that a lookup means. */
export function resolveOne(engine: Engine, requirement: Requirement): LiveBean {
  const { resolver, vocabulary } = engine.plan;
  if (engine.closed) engine.assertOpen(formatType(requirement.type));
  const { settled } = resolver.resolve(requirement);
  if (settled.length === 1) return engine.live(requireKept(settled[0]!));
  if (settled.length > 1) throw errorOf(explainAmbiguous(describeRequirement(requirement), settled));
  const nearMisses = new NearMisses(vocabulary, resolver, () => describeClasses(engine));
  throw errorOf(explainUnsatisfied(requirement, nearMisses.of(requirement)));
}

/** Where to look for near misses. No list of the classes that are not beans is kept, since only an error needs one. */
export function describeClasses({ plan }: Engine): KnownClasses {
  const [beans, disabled] = [plan.beans(), plan.disabled()];
  const all = [...beans, ...disabled.map(({ bean }) => bean)];
  const ofBeans = new Set(all.map((bean) => (bean.kind === 'class' ? bean.type.id : undefined)));
  const classes = [...plan.vocabulary.types.declarations()].filter((type) => type.kind === 'class');
  return { beans, disabled, others: classes.filter((type) => !type.released && !ofBeans.has(type.id)) };
}

/** A reference for a lookup. A dependent belongs to `owner`, and can be destroyed by itself. */
export function lookUp(live: LiveBean, engine: Engine, owner: Lifetime, point: Point | undefined): unknown {
  if (!live.dependent || live.factory) return live.reference(owner, point);
  return live.referenceTo(remember(engine, live.createDependent(ownerFor(engine, owner), point)));
}

export async function lookUpAsync(
  live: LiveBean,
  engine: Engine,
  owner: Lifetime,
  point: Point | undefined,
): Promise<Held> {
  if (!live.dependent) return live.referenceAsync(owner, point);
  const creation = live.createDependentAsync(ownerFor(engine, owner), point);
  engine.track(
    creation.then(
      () => {},
      () => {},
    ),
  );
  return { instance: live.referenceTo(remember(engine, await creation)) };
}

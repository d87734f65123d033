import { SinterError, type Annotation, type Key } from '#api';
import { creationsUnderWay, type Lifetime } from '#contexts';
import { requireValid } from '#loading';
import { formatType, type Bean, type Candidate, type Requirement } from '#model';
import {
  describeRequirement,
  explainAmbiguous,
  explainRemoved,
  explainUnsatisfied,
  knownClassesOf,
  NearMisses,
  type Explanation,
} from '#resolution';
import type { LookupHost } from '../hosts.js';
import type { Held, LiveBean } from '../beans/live-bean.js';
import type { Point } from '../creation/recipe.js';
import { ownerFor, remember } from '../creation/ownership.js';

export function errorOf({ code, cause, details }: Explanation): SinterError {
  return new SinterError(code, [cause, ...details].join('\n'));
}

export function requirementFor(
  { translator }: LookupHost,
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
export function resolveOne(host: LookupHost, requirement: Requirement): LiveBean {
  const { resolver, vocabulary } = host;
  if (host.closed) host.assertOpen(formatType(requirement.type));
  const { settled } = resolver.resolve(requirement);
  if (settled.length === 1) return host.live(requireKept(settled[0]!));
  if (settled.length > 1) throw errorOf(explainAmbiguous(describeRequirement(requirement), settled));
  const nearMisses = new NearMisses(vocabulary, resolver, () => knownClassesOf(host.plan, vocabulary));
  throw errorOf(explainUnsatisfied(requirement, nearMisses));
}

/** The plan knows where an injected `Instance` or `Provider` leads, but not what the container is asked for. */
function noteLookup(live: LiveBean, point: Point | undefined): void {
  if (point?.owner === undefined)
    live.host.destructionOrder.noteLookup(
      live.bean,
      (creationsUnderWay().at(-1)?.bean as LiveBean | undefined)?.bean,
    );
}

/** A reference for a lookup. A dependent belongs to `owner`, and can be destroyed by itself. */
export function lookUp(live: LiveBean, host: LookupHost, owner: Lifetime, point: Point | undefined): unknown {
  noteLookup(live, point);
  if (!live.dependent || live.factory) return live.reference(owner, point);
  return live.referenceTo(remember(host, live.createDependent(ownerFor(host, owner), point)));
}

export async function lookUpAsync(
  live: LiveBean,
  host: LookupHost,
  owner: Lifetime,
  point: Point | undefined,
): Promise<Held> {
  noteLookup(live, point);
  if (!live.dependent) return live.referenceAsync(owner, point);
  const creation = live.createDependentAsync(ownerFor(host, owner), point);
  host.track(
    creation.then(
      () => {},
      () => {},
    ),
  );
  return { instance: live.referenceTo(remember(host, await creation)) };
}

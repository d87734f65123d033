import { Annotations, environmentMatches, type AnnotationRef, type Environment, type Location } from '#model';
import type { Workspace } from '../vocabulary.js';
import { requireReadable } from './dependency.js';

const CONDITION = /^!?[^\s=!]+(?:=.*)?$/s;

/** Evaluates `@IfEnv`, and remembers what it was asked: a plan fits only an environment that answers alike. */
export class Conditions {
  readonly answers = new Map<string, boolean>();
  readonly #environment: Environment;

  constructor(environment: Environment) {
    this.#environment = environment;
  }

  /** Why the environment disables what has these annotations, in words that follow "matches, but". */
  unmet(workspace: Workspace, annotations: readonly AnnotationRef[], place: Location): string | undefined {
    let reason: string | undefined;
    for (let index = 0; index < annotations.length; index++) {
      const annotation = annotations[index]!;
      if (annotation.id !== Annotations.IfEnv) continue;
      const condition = annotation.members?.value;
      if (typeof condition === 'string' && CONDITION.test(condition)) {
        this.answers.set(condition, environmentMatches(condition, this.#environment));
        if (!this.answers.get(condition)) reason ??= `is disabled by @IfEnv(${JSON.stringify(condition)})`;
      } else if (annotation.unreadable) {
        requireReadable(workspace, annotation, place);
      } else {
        const message = `@IfEnv(${JSON.stringify(condition) ?? ''}) has no valid condition.\nWrite 'NAME', 'NAME=value' or '!NAME'.`;
        workspace.findings.problem('unreadable-member', message, place);
      }
    }
    return reason;
  }
}

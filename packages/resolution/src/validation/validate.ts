import type { Bean } from '#model';
import type { Deployment } from '../deployment.js';
import { validateAsyncCreation } from './async-creation.js';
import { validateBeans } from './bean-rules.js';
import { validateCreationGraph } from './cycles.js';
import { validateDecorators } from './decorators.js';
import { validateDependencies } from './dependencies.js';
import { validateForeignInjection } from './foreign-injection.js';
import { validateGenerics } from './generics.js';
import { validateNames } from './names.js';
import { validateScopeSafety } from './scope-safety.js';

const VALIDATORS: readonly ((deployment: Deployment, beans: readonly Bean[]) => void)[] = [
  validateBeans,
  validateDecorators,
  validateDependencies,
  validateForeignInjection,
  validateGenerics,
  validateCreationGraph,
  validateScopeSafety,
  validateNames,
  validateAsyncCreation,
];

/** Adds all that is wrong with `beans` to the deployment's findings. */
export function validate(deployment: Deployment, beans: readonly Bean[]): void {
  for (const validator of VALIDATORS) validator(deployment, beans);
}

import { formatType, type Bean } from '#model';
import type { Deployment } from '../deployment.js';
import { findAsyncBeans } from '../graph/asynchrony.js';

/** A factory makes an async bean only through a method that returns a promise. A decorator is never async. */
export function validateAsyncCreation({ workspace }: Deployment, beans: readonly Bean[]): void {
  const factories = beans.filter((bean) => bean.kind === 'factory');
  const decorators = beans.filter((bean) => bean.kind === 'class' && bean.role === 'decorator');
  if (factories.length + decorators.length === 0) return;
  const asyncBeans = findAsyncBeans(beans, workspace.annotations);
  for (const decorator of decorators.filter((bean) => asyncBeans.has(bean))) {
    workspace.findings.problem(
      'invalid-decorator',
      `The creation of the decorator ${decorator.label} is async.\nMove the async step to an application-scoped bean that it injects.`,
      decorator,
    );
  }
  for (const factory of factories) {
    for (const { signature, product } of factory.methods) {
      if (signature.async || !asyncBeans.has(product)) continue;
      const label = signature.name === undefined ? factory.label : `${factory.label}.${signature.name}`;
      workspace.findings.problem(
        'factory-mismatch',
        `${label} is synchronous, but the creation of ${product.label} is async.\n` +
          `Have it return Promise<${formatType(signature.type!)}>.`,
        product,
      );
    }
  }
}

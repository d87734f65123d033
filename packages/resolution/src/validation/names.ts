import type { Deployment } from '../deployment.js';
import { settle } from '../resolvers/matching.js';
import { explainAmbiguous } from './explain.js';

/** A name must lead to one bean, and must not be the start of another. */
export function validateNames({ workspace: { findings }, resolver }: Deployment): void {
  const named = resolver.named();
  for (const name of named.keys()) {
    const beans = named.get(name)!;
    const settled = settle(beans);
    if (settled.length > 1) {
      const { cause, details } = explainAmbiguous(`named ${JSON.stringify(name)}`, settled);
      const fix = 'Rename one, or make one an @Alternative with a higher @Priority.';
      findings.problem('ambiguous-name', [cause, ...details.slice(0, -1), fix].join('\n'), settled[1]);
    }
    for (let dot = name.indexOf('.'); dot > 0; dot = name.indexOf('.', dot + 1)) {
      const prefix = name.slice(0, dot);
      const [other] = named.get(prefix) ?? [];
      if (!other) continue;
      findings.problem(
        'ambiguous-name',
        `The name ${JSON.stringify(name)} of ${beans[0]!.label} reads as a member of ${JSON.stringify(prefix)}, ` +
          `which is ${other.label}.\nRename one of them.`,
        beans[0],
      );
    }
  }
}

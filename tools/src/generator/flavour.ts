import type { App, Bean, Feature } from './app.js';

/** All that differs between containers. The beans' bodies and the graph are the same for each. */
export interface Flavour {
  readonly name: string;
  /** What the app imports. */
  readonly packages: readonly string[];
  /** Whether it creates all beans as it starts, or only those that a question needs. */
  readonly creates: 'everything' | 'on-demand';
  readonly compilerOptions?: {
    readonly experimentalDecorators?: true;
    readonly emitDecoratorMetadata?: true;
  };
  bean?(bean: Bean): BeanMarkup;
  /** The lines of the feature's `wiring.ts`, for containers that must be told about classes. */
  wiring?(feature: Feature, app: App): string[];
  main(app: App): Main;
}

export interface BeanMarkup {
  readonly imports?: readonly string[];
  readonly decorator?: string;
  readonly staticMember?: string;
  readonly parameterDecorator?: (dependency: Bean) => string | undefined;
}

export interface Main {
  /** Imports, and the statements that start the container. */
  readonly setup: readonly string[];
  /** An expression for the instance of an endpoint. */
  readonly lookup: (endpoint: Bean) => string;
  /** An expression for the container's own account of the run, evaluated as the process exits. */
  readonly report?: string;
}

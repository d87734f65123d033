import { problem, type AnnotationRef, type ErrorCode, type Problem } from '#model';
import { nonEmpty, type Placed, type ValueSyntax } from '../scan/file-scan.js';
import type { AnnotationLinker } from './annotations.js';
import { linkForeignDecorator } from './foreign-decorators.js';
import type { Names } from './names.js';
import { textOfValue } from './source-text.js';
import type { TypeScope } from './type-scope.js';
import type { TypeLinker } from './types.js';
import type { Unit } from './unit.js';

/** The state of linking one file: the linkers to use, and the problems found so far. */
export class FileLinker {
  readonly unit: Unit;
  readonly names: Names;
  readonly types: TypeLinker;
  readonly problems: Problem[];
  readonly detailed: boolean;
  /** How many decorators it has met that are not annotations. */
  otherDecorators = 0;
  readonly #annotations: AnnotationLinker;

  constructor(
    unit: Unit,
    names: Names,
    annotations: AnnotationLinker,
    detailed: boolean,
    problems: Problem[] = [],
  ) {
    this.problems = problems;
    this.detailed = detailed;
    this.unit = unit;
    this.names = names;
    this.types = annotations.types;
    this.#annotations = annotations;
  }

  /** For code of another file, or of a block, that is linked on this file's behalf. */
  forUnit(unit: Unit): FileLinker {
    return new FileLinker(unit, this.names, this.#annotations, this.detailed, this.problems);
  }

  report(code: ErrorCode, message: string, { line, column }: Placed): void {
    this.problems.push(problem(code, message, { file: this.unit.file, line, column }));
  }

  /** Those of some decorators that are not annotations. */
  decorators(
    scope: TypeScope,
    decorators: readonly ValueSyntax[] | undefined,
    withMembers = true,
  ): readonly AnnotationRef[] | undefined {
    return nonEmpty(
      decorators?.flatMap((decorator) =>
        this.#annotations.link(scope, decorator)
          ? []
          : (linkForeignDecorator(this.names, scope, decorator, withMembers) ?? []),
      ),
    );
  }

  /** The annotations among some decorators. */
  annotations(scope: TypeScope, decorators: readonly ValueSyntax[] | undefined, at: Placed): AnnotationRef[] {
    const annotations: AnnotationRef[] = [];
    for (const decorator of decorators ?? []) {
      const linked = this.#annotations.link(scope, decorator);
      if (!linked || !('id' in linked)) this.otherDecorators++;
      if (!linked) continue;
      if ('id' in linked) annotations.push(linked);
      else if (linked.inProject) {
        const message = `Sinter cannot tell whether @${textOfValue(decorator)} is an annotation.\n${linked.reason}`;
        this.report('unresolved-decorator', message, at);
      }
    }
    return annotations;
  }
}

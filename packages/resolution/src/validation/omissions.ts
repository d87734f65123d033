// Why a class is no bean whatever its annotations, with the fix. Each text follows the name of the class.
import { typeIdParts, type TypeDeclaration } from '#model';

export const NOT_SCANNED =
  'was not scanned: declare it at the top level of a file that the tsconfig or discovery.include covers, ' +
  'give its package.json the key "sinter", or pass it in classes';

export function explainOmission({ omission, id }: TypeDeclaration): string | undefined {
  switch (omission) {
    case 'package':
      return `is in ${typeIdParts(id).package}, which is not scanned: add "sinter": {} to its package.json, and list it in dependencies`;
    case 'unlisted':
      return 'is in a file that is not scanned: set discovery.followImports to true, or add the file to the include of the tsconfig';
    case 'test':
      return 'is in a test, which is not scanned: pass it in classes, or move it';
    case 'excluded':
      return 'is in a file that is excluded from discovery';
    case 'compiled':
      return 'is not declared in TypeScript source: write a producer for it';
    default:
      return undefined;
  }
}

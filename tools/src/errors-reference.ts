// Writes docs/errors.md from the table of error codes.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ERROR_CODES } from '@sinter/model';

const OPENING = `# Errors

Every error is a \`SinterError\` with a stable \`code\`. A failed boot is a \`DeploymentError\`, whose \`problems\`
each have a code, a message and a place. An error that your own bean throws reaches you as it is.

The type \`ErrorCode\` is the union of the codes on this page. A \`code\` can also be one that an extension chose, so
write \`switch (error.code as ErrorCode)\` to have the compiler check each \`case\`.`;

const INTRODUCTIONS: Readonly<Record<string, string>> = {
  Warnings: 'These go to `process.emitWarning` and to `report().warnings`. The boot goes on.',
};

export const ERRORS_PAGE = new URL('../../docs/errors.md', import.meta.url);

/** The formatter has yet to align its tables. */
export function errorsPage(): string {
  const sections = Object.entries(ERROR_CODES).flatMap(([title, codes]) => {
    const rows = Object.entries(codes).map(([code, texts]) => `| \`${code}\` | ${texts.join(' | ')} |`);
    return [
      `## ${title}`,
      INTRODUCTIONS[title] ?? [],
      ['| Code | Cause | Fix |', '| - | - | - |', ...rows].join('\n'),
    ].flat();
  });
  return `${[OPENING, ...sections].join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(ERRORS_PAGE, errorsPage());

// The code in the docs, as projects. CONTRIBUTING.md says how a page is read.
import { readFileSync } from 'node:fs';

export function examplesIn(page: string) {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8');
  return (text.includes('<!-- one project -->') ? [text] : text.split(/^(?=## )/m))
    .map((section) => {
      const blocks = [...section.matchAll(/^```(\w+)\n([^]*?)^```$/gm)].map(([, language, code]) => ({
        language,
        code,
      }));
      const files = blocks
        .filter(({ language }) => language === 'ts' || language === 'jsonc')
        .map(({ code }) => [/^\/\/ (\S+\.(?:ts|json))\n/.exec(code)?.[1] ?? 'src/main.ts', code]);
      const output = blocks.findLast(({ language }) => language === 'text')?.code.trim();
      return { title: `${page}: ${section.split('\n', 1)[0].replace(/^#+ /, '')}`, files, output };
    })
    .filter(({ files }) => files.some(([path]) => path.endsWith('.ts')));
}

import { THROUGHPUT } from '../http/entrant.js';
import type { TrialResult } from '../results.js';
import { summarise } from '../statistics.js';
import { figure } from './tables.js';

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [720, 180, 36, 44, 24];
const OURS = /^(sinter|migrated)/i;

// It has a background of its own, since the page around it may not follow the system's colour scheme.
const STYLE = `svg { --paper: #fff; --ink: #1f2328; --grid: #d8dee4; --ours: #d9640f; --theirs: #9aa5b1 }
@media (prefers-color-scheme: dark) { svg { --paper: #0d1117; --ink: #e6edf3; --grid: #30363d; --ours: #f0883e; --theirs: #5c6773 } }
text { font: 13px system-ui, sans-serif; fill: var(--ink) }
.title { font-weight: 600 } .paper { fill: var(--paper) } .ours { fill: var(--ours) } .theirs { fill: var(--theirs) }
.grid { stroke: var(--grid) } .spread { stroke: var(--ink) }`;

/** Bars from zero for the medians of a trial's first metric, best first, with a line over each one's range. */
export function barChart({ label, rows }: TrialResult): string {
  const unit = Object.keys(rows[0]?.metrics ?? {})[0] ?? '';
  const direction = unit === THROUGHPUT ? -1 : 1;
  const bars = rows
    .map(({ name, metrics }) => ({ name, ...summarise(metrics[unit] ?? []) }))
    .toSorted((a, b) => direction * (a.median - b.median));
  const isOurs = (name: string): boolean => OURS.test(name) || !bars.some((bar) => OURS.test(bar.name));
  // One very slow entrant would otherwise flatten the bars that are worth comparing.
  const limit = 10 * (bars[2]?.median ?? Infinity);
  const ticks = ticksUpTo(
    Math.max(...bars.filter(({ median }) => median <= limit).map(({ max }) => max)) || 1,
  );
  const end = ticks.at(-1) ?? 1;
  const x = (value: number): number =>
    Math.round((10 * (WIDTH - LEFT - RIGHT) * Math.min(value, end)) / end) / 10;
  const bottom = TOP + ROW * bars.length;
  const title = escape(`${label}: ${unit}, ${direction > 0 ? 'less' : 'more'} is better`);

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 32}" viewBox="0 0 ${WIDTH} ${bottom + 32}" role="img">`,
    `<title>${title}</title><style>${STYLE}</style>`,
    '<rect class="paper" width="100%" height="100%" rx="6"/>',
    `<g transform="translate(${LEFT})"><text class="title" y="26">${title}</text>`,
    ...ticks.map(
      (tick) =>
        `<path class="grid" d="M${x(tick)} ${TOP - 4}V${bottom + 2}"/><text x="${x(tick)}" y="${bottom + 19}" text-anchor="middle">${figure(tick)}</text>`,
    ),
    ...bars.flatMap(({ name, median, min, max }, index) => {
      const y = TOP + ROW * index + ROW / 2;
      return [
        `<text x="-10" y="${y + 4}" text-anchor="end">${escape(name)}</text>`,
        `<rect class="${isOurs(name) ? 'ours' : 'theirs'}" y="${y - 8}" width="${Math.max(1, x(median))}" height="16"/>`,
        ...(median > end
          ? [`<text x="${x(end) - 6}" y="${y + 4}" text-anchor="end">off the scale →</text>`]
          : []),
        ...(x(max) - x(min) < 3
          ? []
          : [`<path class="spread" d="M${x(min)} ${y - 3}v6m0 -3H${x(max)}m0 -3v6"/>`]),
      ];
    }),
    '</g></svg>\n',
  ].join('\n');
}

function ticksUpTo(max: number): number[] {
  const power = 10 ** Math.floor(Math.log10(max / 6));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 6 >= max) ?? 10);
  return Array.from({ length: Math.ceil(max / step) + 1 }, (_, index) => index * step);
}

function escape(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}

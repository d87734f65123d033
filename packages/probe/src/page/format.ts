export function number(value: number): string {
  return value.toLocaleString('en-US');
}

export function duration(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return 'running';
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 2 : milliseconds < 100 ? 1 : 0)} ms`;
}

export function clock(epoch: number): string {
  return new Date(epoch).toLocaleTimeString('en-GB');
}

const HUES = new Map([
  ['ApplicationScoped', 'blue'],
  ['Singleton', 'blue'],
  ['RequestScoped', 'green'],
  ['SessionScoped', 'amber'],
  ['ConversationScoped', 'pink'],
  ['Dependent', 'grey'],
]);

/** The name of a colour in the style sheet. */
export function hueOf(scope: string): string {
  return HUES.get(scope) ?? 'violet';
}

export function slashed(path: string): string {
  return path.replaceAll('\\', '/');
}

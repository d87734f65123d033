// A compiler that sees one file cannot tell an imported enum from a class, and records the enum's object as a type.

function asCompilerWould(type: unknown): unknown {
  if (Array.isArray(type)) return type.map(asCompilerWould);
  if (typeof type !== 'object' || type === null) return type;
  // A numeric enum also maps each value back to its name.
  const values = Object.entries(type).flatMap(([key, value]) =>
    String(Number(key)) === key ? [] : typeof value,
  );
  return values.every((kind) => kind === 'number')
    ? Number
    : values.every((kind) => kind === 'string')
      ? String
      : Object;
}

/** Stands in for the helper that `emitDecoratorMetadata` calls. */
export function decoratorMetadata(key: string, type: unknown): unknown {
  const { metadata } = Reflect as { metadata?: (key: string, value: unknown) => unknown };
  return metadata?.(key, asCompilerWould(type));
}

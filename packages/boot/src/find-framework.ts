import type { Image } from '#image';
import type { FrameworkName } from '#model';
import type { Framework } from '#planning';

/** The adapters that a tool chooses from. An app needs no such table, because it boots through its own adapter. */
export type Frameworks = Readonly<Record<FrameworkName, Framework>>;

/** The framework whose adapter the project's sources import, if they import one. */
export function findFramework(image: Image | undefined, frameworks: Frameworks): Framework | undefined {
  const name = image?.modules.find(({ framework }) => framework)?.framework;
  return name && frameworks[name];
}

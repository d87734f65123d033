import { accessSync, constants, readdirSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { SectionFile } from './section-file.js';
import { prepareDirectory, remove, writeSections } from './section-writer.js';
import { statOf } from './stamp.js';

/** Enough for the entry points of one app. */
const KEPT = 8;
const PLAN = /^plan_\w+$/;

/** The place for the plan of one kind of boot, over one model. */
export interface PlanSlot {
  /** `undefined` unless there is a sound plan of this model, with that many sections. */
  read(count: number): Buffer[] | undefined;
  /** Calls `encode` only if the plan is worth storing, and can be stored. */
  offer(encode: () => readonly Uint8Array[] | undefined): void;
}

/**
 * Storing a plan takes time that only a later boot gets back, so the first boot of a kind leaves an
 * empty file, and the second fills it.
 */
export class PlanFile implements PlanSlot {
  readonly #directory: string;
  readonly #path: string;
  readonly #version: string;

  /** `model` is the digest of the modules. `kind` tells boots apart that would not have the same plan. */
  constructor(cacheDirectory: string, model: string, build: string, kind: string) {
    this.#directory = `${cacheDirectory}/plans`;
    this.#version = `${build} ${model}`;
    this.#path = `${this.#directory}/plan_${crc32(`${this.#version} ${kind}`).toString(36)}`;
  }

  read(count: number): Buffer[] | undefined {
    const file = SectionFile.open(this.#path, this.#version);
    if (!file) return undefined;
    const sections = Array.from({ length: count }, (_, index) => file.read(index));
    file.close();
    return sections.every((section) => section !== undefined) ? sections : undefined;
  }

  offer(encode: () => readonly Uint8Array[] | undefined): void {
    if (!this.#isWanted()) return;
    const sections = encode();
    if (sections) writeSections(this.#path, this.#version, sections);
  }

  #isWanted(): boolean {
    try {
      if (statOf(this.#path)) {
        accessSync(this.#directory, constants.W_OK);
        return true;
      }
      if (!prepareDirectory(this.#directory)) return false;
      this.#makeRoom();
      writeFileSync(this.#path, '', { flag: 'wx' });
    } catch {
      // The cache cannot be written to, or another process was first.
    }
    return false;
  }

  #makeRoom(): void {
    const files = readdirSync(this.#directory)
      .filter((name) => PLAN.test(name))
      .map((name) => `${this.#directory}/${name}`)
      .map((path) => ({ path, written: statOf(path)?.mtimeMs ?? 0 }));
    for (const { path } of files.sort((a, b) => b.written - a.written).slice(KEPT - 1)) remove(path);
  }
}

import { accessSync, constants, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { Section } from '#model';
import type { PlanSlot } from '../image.js';
import { SectionFile } from './section-file.js';
import { remove, writeSections } from './section-writer.js';

/** Of plans, and of empty files. Enough for the entry points of one app. */
const KEPT = 8;
const PLAN = /^plan_\w+$/;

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

  read(): Section[][] {
    const file = SectionFile.open(this.#path, this.#version);
    if (!file) return [];
    const sections = Array.from({ length: file.sectionCount }, (_, index) => file.readLater(index));
    file.close();
    return sections.every((section) => section !== undefined) ? [sections] : [];
  }

  offer(encode: () => readonly Uint8Array[] | undefined): void {
    try {
      if (statSync(this.#path, { throwIfNoEntry: false })) this.#fill(encode);
      else this.#reserve();
    } catch {
      // The cache cannot be written to, another process was first, or the plan holds what JSON cannot.
    }
  }

  #reserve(): void {
    mkdirSync(this.#directory, { recursive: true });
    writeFileSync(this.#path, '', { flag: 'wx' });
    this.#removeOldest('empty');
  }

  #fill(encode: () => readonly Uint8Array[] | undefined): void {
    accessSync(this.#directory, constants.W_OK);
    const sections = encode();
    if (!sections) return;
    writeSections(this.#path, this.#version, sections);
    this.#removeOldest('filled');
  }

  /** Boots that come only once must not push out the plans of those that keep coming. */
  #removeOldest(among: 'empty' | 'filled'): void {
    const others = readdirSync(this.#directory)
      .filter((name) => PLAN.test(name))
      .map((name) => `${this.#directory}/${name}`)
      .map((path) => ({ path, stats: statSync(path, { throwIfNoEntry: false }) }))
      .filter(
        ({ path, stats }) => path !== this.#path && stats && (stats.size === 0) === (among === 'empty'),
      );
    others.sort((a, b) => b.stats!.mtimeMs - a.stats!.mtimeMs);
    for (const { path } of others.slice(KEPT - 1)) remove(path);
  }
}

import type { ChainCallback, ChainSettings, Kind } from './chain';

/** The callbacks between two arounds. The around at its end encloses all later levels. */
export interface Level {
  readonly befores: ChainCallback[];
  /** In running order, which is the reverse of the list's. */
  readonly afters: ChainCallback[];
  around: ChainCallback | undefined;
}

/** A chain at one moment, sorted for running. */
export class Schedule {
  readonly levels: readonly Level[];
  /** Only befores and afters with nothing to check, so that a run can take the fast path. */
  readonly isPlain: boolean;
  private readonly halves: Partial<Record<Kind, Schedule>> = {};

  constructor(
    readonly name: string,
    readonly settings: ChainSettings,
    private readonly callbacks: readonly ChainCallback[],
  ) {
    const levels: Level[] = [{ befores: [], afters: [], around: undefined }];
    for (const callback of callbacks) {
      const level = levels.at(-1)!;
      if (callback.phase === 'around') {
        level.around = callback;
        levels.push({ befores: [], afters: [], around: undefined });
      } else {
        level[`${callback.phase}s`].push(callback);
      }
    }
    for (const { afters } of levels) afters.reverse();
    this.levels = levels;
    this.isPlain =
      levels.length === 1 &&
      !(settings.terminator || settings.rescuable || settings.async) &&
      callbacks.every(({ conditions, registration }) => !conditions && registration.unconditional);
  }

  only(kind: Kind): Schedule {
    return (this.halves[kind] ??= new Schedule(
      this.name,
      this.settings,
      this.callbacks.filter(({ phase }) => phase === kind),
    ));
  }
}

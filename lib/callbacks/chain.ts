import type { Callback } from '../core/registration/callback';
import { CallbackList } from '../core/registration/callback-list';
import type { Requirement } from '../pipeline/conditions';
import type { ChainRun } from './chain-run';
import { Schedule } from './schedule';

export const KINDS = ['before', 'around', 'after'] as const;

/**
 * A callback's part in a chain.
 *
 * @example
 * const kind: Kind = 'around';
 */
export type Kind = (typeof KINDS)[number];

export interface ChainSettings {
  readonly terminator?: (result: unknown, object: unknown) => unknown;
  readonly skipAfterIfHalted?: boolean;
  readonly rescuable?: boolean;
  readonly scope?: 'kind' | 'name' | readonly ('kind' | 'name')[];
  readonly async?: boolean;
  /** The method that `defineHooksFor` runs it around. */
  readonly method?: string | symbol;
  /** A model's chain: `false` also stops the afters, and each half can be run by itself. */
  readonly lifecycle?: boolean;
}

export interface ChainCallback extends Callback<ChainRun> {
  readonly phase: Kind;
  /** The name, function or object as the user gave it. */
  readonly given: unknown;
  readonly options: object;
  /** The chain that it was set on, as opposed to the subclasses' that it reached. */
  readonly owner: Chain;
}

/** One class's list for one chain name. */
export class Chain {
  private readonly list = new CallbackList<ChainCallback>();
  private cachedSchedule: Schedule | undefined = undefined;

  constructor(
    readonly name: string,
    readonly settings: ChainSettings,
    inherited: readonly ChainCallback[] = [],
  ) {
    this.list.replace([...inherited]);
  }

  get callbacks(): readonly ChainCallback[] {
    return this.list.all;
  }

  get schedule(): Schedule {
    return (this.cachedSchedule ??= new Schedule(this.name, this.settings, this.callbacks));
  }

  add(callback: ChainCallback, prepend: boolean): void {
    this.list.add(callback, prepend);
    this.cachedSchedule = undefined;
  }

  /** Lets the matching callbacks run only where these conditions hold too. */
  restrict(
    matches: (callback: ChainCallback) => boolean,
    conditions: readonly Requirement[],
  ): void {
    const restricted = (callback: ChainCallback): ChainCallback => ({
      ...callback,
      conditions: [...(callback.conditions ?? []), ...conditions],
    });
    this.replace(
      this.callbacks.map((callback) => (matches(callback) ? restricted(callback) : callback)),
    );
  }

  /** Returns the callbacks that were set here and are now gone. */
  drop(isDropped: (callback: ChainCallback) => boolean): ChainCallback[] {
    const dropped = this.callbacks.filter(isDropped);
    if (dropped.length > 0) this.replace(this.callbacks.filter((callback) => !isDropped(callback)));
    return dropped.filter(({ owner }) => owner === this);
  }

  noteRemoval(): void {
    this.list.noteRemoval();
    this.cachedSchedule = undefined;
  }

  private replace(callbacks: ChainCallback[]): void {
    this.list.replace(callbacks);
    this.cachedSchedule = undefined;
  }
}

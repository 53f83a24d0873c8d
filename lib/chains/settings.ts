// What `defineCallbacks` has said about a chain.

export const KINDS = ['before', 'around', 'after'] as const;

/** A callback's part in a chain. */
export type Kind = (typeof KINDS)[number];

export interface ChainSettings {
  readonly terminator?: (result: unknown, object: unknown) => unknown;
  readonly skipAfterIfHalted?: boolean;
  readonly rescuable?: boolean;
  readonly scope?: 'kind' | 'name' | readonly ('kind' | 'name')[];
  readonly async?: boolean;
  /** The method that `defineHooksFor` runs it around. */
  readonly method?: string | symbol;
  /**
   * Marks a model's chain. An after that returns `false` stops the later afters, and the befores or the
   * afters can be run alone, as in `runCallbacks('beforeSave')`.
   */
  readonly lifecycle?: boolean;
}

/** Sets every field, so that a property of Object.prototype is never read as a setting. */
export function chainSettings(given: ChainSettings): ChainSettings {
  return {
    terminator: undefined,
    skipAfterIfHalted: false,
    rescuable: false,
    scope: 'kind',
    async: false,
    method: undefined,
    lifecycle: false,
    ...given,
  };
}

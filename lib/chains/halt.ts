/**
 * Return it from a before callback to halt the chain.
 *
 * @example
 * Account.setCallback('save', (account) => (account.isLocked ? HALT : undefined));
 */
export const HALT: unique symbol = Symbol.for('after-do.HALT');

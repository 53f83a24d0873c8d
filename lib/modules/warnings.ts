import { nodeRealm } from '../loader/builtins';

/**
 * Warns at once, since `emitWarning` waits for a tick that an exiting or crashing process never has.
 * Jest gives each test file a copy of `process`, on which nobody listens.
 */
export function warn(message: string): void {
  const warning = Object.assign(new nodeRealm.Error(message), { name: 'AfterDoWarning' });
  nodeRealm.process.emit('warning', warning);
}

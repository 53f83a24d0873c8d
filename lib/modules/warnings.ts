import { nodeRealm } from '../loader/builtins';

/**
 * Emits the warning synchronously: `emitWarning` waits for a tick, which an exiting process never reaches.
 * Uses Node's real `process`, because nobody listens on the copy that Jest gives each test file.
 */
export function warn(message: string): void {
  const warning = Object.assign(new nodeRealm.Error(message), { name: 'AfterDoWarning' });
  nodeRealm.process.emit('warning', warning);
}

/** At once, since `emitWarning` waits for a tick that an exiting or crashing process never has. */
export function warn(message: string): void {
  const warning = Object.assign(new Error(message), { name: 'AfterDoWarning' });
  process.emit('warning', warning);
}

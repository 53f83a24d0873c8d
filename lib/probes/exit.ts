// Hears of the thread's exit without a listener, which the program could count or remove.
import { apply, type Callable } from '../core/platform/intrinsics';

function safely(work: () => void): void {
  try {
    work();
  } catch {
    // The program's own listeners must run, and its exit code must stand.
  }
}

/**
 * `listener` is called once, before the program's own listeners. Returns a function that says whether
 * this is still certain: the program may replace `process.emit` with a stub that never calls ours.
 * `afterLastTurn` is called after the `beforeExit` listeners, which are the program's last chance to do so.
 */
export function atExit(listener: () => void, afterLastTurn: () => void): () => boolean {
  let isDue = true;
  function before(name: string, isExit: (first: unknown) => boolean): unknown {
    const own = Object.hasOwn(process, name) && (Reflect.get(process, name) as Callable);
    function value(this: unknown, first: unknown): unknown {
      if (isDue && isExit(first)) {
        isDue = false;
        safely(listener);
      }
      // An inherited method is looked up on each call, since `node:domain` replaces the inherited `emit`.
      const result = apply(
        own || (Reflect.get(Object.getPrototypeOf(process), name) as Callable),
        this,
        arguments,
      );
      if (first === 'beforeExit') safely(afterLastTurn);
      return result;
    }
    if (name in process)
      Object.defineProperty(process, name, { value, writable: true, configurable: true });
    return value;
  }
  const emit = before('emit', (event) => event === 'exit');
  before('reallyExit', () => true);
  before('execve', () => true);
  return () => process.emit === emit;
}

// `runCallbacks`: finds an object's chain, and runs it.
import { typeName } from '../core/errors/naming';
import { isDeclaredAsync } from '../core/platform/functions';
import { type Callable, outOfLine } from '../core/platform/intrinsics';
import { promiseAdapter, enterAsync } from '../pipeline/enter-async';
import { yes } from '../pipeline/step';
import type { Chain } from './chain';
import { chainsOf } from './class-chains';
import type { FoldedChain } from './fold';
import { type ChainRun, startChain } from './run';

export function chainOf(target: unknown, name: string): Chain {
  return chainsOf(target).chain(name);
}

function runAsync(folded: FoldedChain, target: unknown, body: unknown): unknown {
  if (typeof body !== 'function') {
    throw new TypeError(`runCallbacks takes its body as a function, but got ${typeName(body)}.`);
  }
  const { site, stage } = folded;
  const start = (): ChainRun => startChain(site, target);
  const adopt = promiseAdapter(isDeclaredAsync(body));
  return enterAsync({ start, stage }, site, body as Callable, adopt)();
}

const runApart = outOfLine(runAsync);

export function runCallbacks(this: unknown, name: unknown, body: unknown = yes): unknown {
  const folded = chainsOf(this).folded(name);
  const isPlain = typeof body === 'function' && !folded.isAsync && !isDeclaredAsync(body);
  if (!isPlain) return runApart(folded, this, body);
  return folded.stage(startChain(folded.site, this), body as Callable);
}

import { typeName } from '../core/errors/naming';
import { isDeclaredAsync } from '../core/platform/functions';
import type { Callable } from '../core/platform/intrinsics';
import { NONE } from '../core/platform/lists';
import { adopting, enterAsync } from '../pipeline/enter';
import { yes } from '../pipeline/step';
import type { Chain } from './chain';
import { type ClassChains, chainsOf } from './class-chains';
import { type ChainRun, type FoldedChain, type RunContext, startChain } from './fold-chain';

const PLAIN: RunContext = { awaits: false, args: NONE, purpose: undefined };

export function chainOf(target: unknown, name: string): Chain {
  return chainsOf(target).chain(name);
}

/** A model's 'beforeSave' is one half of its chain 'save'. */
function halfOrRefuse(chains: ClassChains, name: unknown): FoldedChain {
  const [, kind, initial, rest] =
    (typeof name === 'string' && /^(before|after)([A-Z])(.*)/.exec(name)) || [];
  const whole = kind && chains.chains.get(initial.toLowerCase() + rest);
  if (whole && whole.settings.lifecycle) return whole.only(kind as 'before' | 'after');
  return chains.chain(name).folded;
}

function refuseBody(body: unknown): never {
  throw new TypeError(`runCallbacks takes its body as a function, but got ${typeName(body)}.`);
}

function runAsync(folded: FoldedChain, target: unknown, body: Callable): unknown {
  const start = (): ChainRun => startChain(folded, target, PLAIN);
  return enterAsync(folded.stage, body, start, adopting(isDeclaredAsync(body)))();
}

export function runCallbacks(this: unknown, name: unknown, body: unknown = yes): unknown {
  const chains = chainsOf(this);
  const folded = chains.find(name)?.folded ?? halfOrRefuse(chains, name);
  if (typeof body !== 'function') refuseBody(body);
  if (folded.isAsync || isDeclaredAsync(body)) return runAsync(folded, this, body as Callable);
  return folded.stage(startChain(folded, this, PLAIN), body as Callable);
}

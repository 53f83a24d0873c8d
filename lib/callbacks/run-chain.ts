import type { Callable } from '../core/platform/intrinsics';
import { typeName } from '../core/errors/naming';
import { isDeclaredAsync, promising } from '../core/platform/promises';
import { ChainRun } from './chain-run';
import { type ClassChains, chainsOf } from './class-chains';
import { runPlain } from './fast-path';
import type { Schedule } from './schedule';

/** A model's 'beforeSave' is one half of its chain 'save'. */
function halfOrRefuse(chains: ClassChains, name: unknown): Schedule {
  const [, kind, initial, rest] =
    (typeof name === 'string' && /^(before|after)([A-Z])(.*)/.exec(name)) || [];
  const whole = kind && chains.chains.get(initial.toLowerCase() + rest);
  if (whole && whole.settings.lifecycle) return whole.schedule.only(kind as 'before' | 'after');
  return chains.chain(name).schedule;
}

export function scheduleOf(target: unknown, name: unknown): Schedule {
  const chains = chainsOf(target);
  return chains.find(name)?.schedule ?? halfOrRefuse(chains, name);
}

function runGeneral(
  schedule: Schedule,
  target: unknown,
  body: Callable | undefined,
  awaits: boolean,
): unknown {
  const run = new ChainRun(schedule, target, body, { awaits });
  return awaits ? promising(() => run.start()) : run.start();
}

export function runCallbacks(this: unknown, name: unknown, body?: unknown): unknown {
  const schedule = scheduleOf(this, name);
  if (body !== undefined && typeof body !== 'function') {
    throw new TypeError(`runCallbacks takes its body as a function, but got ${typeName(body)}.`);
  }
  const given = body as Callable | undefined;
  const awaits =
    schedule.settings.async === true || (given !== undefined && isDeclaredAsync(given));
  return schedule.isPlain && !awaits
    ? runPlain(schedule, this, given)
    : runGeneral(schedule, this, given, awaits);
}

// Runs a plain chain with no run object. On anything unusual it hands over to a ChainRun, replaying
// the latest step, so the rules are written only there.
import { methodOf } from '../core/registration/callback';
import * as intrinsics from '../core/platform/intrinsics';
import type { Callable } from '../core/platform/intrinsics';
import { isPlainPromise } from '../core/platform/promises';
import {
  type Replay,
  replayIfPromise,
  replayingFrom,
  returning,
  throwing,
} from '../pipeline/replay';
import type { ChainCallback } from './chain';
import { ChainRun } from './chain-run';
import { HALT } from './halt';
import type { Schedule } from './schedule';

// A local constant, because V8 can't assume that a module's exports stay the same.
const { call } = intrinsics;

function replayIfUnusual(value: unknown): Replay | undefined {
  return value === HALT ? returning(HALT) : replayIfPromise(value);
}

function tell({ source }: ChainCallback, target: unknown): Replay | undefined {
  try {
    const value =
      typeof source === 'function'
        ? call(source, target, target)
        : call(methodOf(target, source), target);
    return value === undefined ? undefined : replayIfUnusual(value);
  } catch (error) {
    return throwing(error);
  }
}

function handOver(
  schedule: Schedule,
  target: unknown,
  befores: ChainCallback[],
  body: Callable | undefined,
  afters: ChainCallback[],
): unknown {
  const level = { befores, afters, around: undefined };
  return new ChainRun(schedule, target, body, { awaits: false }, [level]).start();
}

export function runPlain(schedule: Schedule, target: unknown, body: Callable | undefined): unknown {
  const { befores, afters } = schedule.levels[0];
  for (let index = 0; index < befores.length; index++) {
    const replay = tell(befores[index], target);
    if (replay)
      return handOver(schedule, target, replayingFrom(befores, index, replay), body, afters);
  }
  const value = body ? call(body, target) : true;
  if (typeof value === 'object' && isPlainPromise(value))
    return handOver(schedule, target, [], returning(value), afters);
  for (let index = 0; index < afters.length; index++) {
    const replay = tell(afters[index], target);
    if (replay)
      return handOver(schedule, target, [], returning(value), replayingFrom(afters, index, replay));
  }
  return value;
}

// V8's coverage goes by offsets in the text that ran, which probes have moved.
import type { Tracer } from './tracer';

const WARNING =
  "V8's coverage is on, and its figures for traced files are wrong. Measure coverage in a run of its own.";

export function warnOfCoverage(tracer: Tracer): void {
  if (process.env.NODE_V8_COVERAGE) return tracer.notes.say(WARNING);
  // Jest and Vitest turn coverage on through an inspector session.
  if (!process.features.inspector || process.permission) return;
  const { prototype } = process.getBuiltinModule('node:inspector').Session;
  prototype.post = new Proxy(prototype.post, {
    apply(post, session, args: unknown[]) {
      if (args[0] === 'Profiler.startPreciseCoverage') tracer.notes.say(WARNING);
      return Reflect.apply(post, session, args) as unknown;
    },
  });
}

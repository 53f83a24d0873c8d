// Runs job.mjs with a counter on every member of a package, while V8 counts the calls of each function.
// Prints the members whose counts differ, though they are not listed as skipped.
import { Session } from 'node:inspector/promises';
import { hook } from 'after-do';
import { modules } from 'after-do/modules';

const session = new Session();
session.connect();
await session.post('Profiler.enable');
// Without `detailed`, V8 counts a call again each time that it resumes.
await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });

const target = modules(process.argv[2]);
const counters = new Map();
const handle = hook(target, /./, {
  before: ({ label }) => void counters.set(label, (counters.get(label) ?? 0) + 1),
});
console.log = () => {};
await import('./job.mjs');
const { result: scripts } = await session.post('Profiler.takePreciseCoverage');
const members = target[Symbol.for('after-do.holder')].members();
handle.remove();
await session.post('Debugger.enable');

const lineStarts = new Map();
async function offsetOf({ scriptId, lineNumber, columnNumber }) {
  if (!lineStarts.has(scriptId)) {
    const { scriptSource } = await session.post('Debugger.getScriptSource', { scriptId });
    lineStarts.set(scriptId, [
      0,
      ...[...scriptSource.matchAll(/\n/g)].map(({ index }) => index + 1),
    ]);
  }
  return lineStarts.get(scriptId)[lineNumber] + columnNumber;
}

/** V8's record of the function's code. It has none for code that is native or has never run. */
async function coverageOf(fn) {
  globalThis.examined = fn;
  const { result } = await session.post('Runtime.evaluate', { expression: 'examined' });
  const { internalProperties = [] } = await session.post('Runtime.getProperties', {
    objectId: result.objectId,
    ownProperties: true,
  });
  const location = internalProperties.find(({ name }) => name === '[[FunctionLocation]]')?.value
    .value;
  const script = scripts.find(({ scriptId }) => scriptId === location?.scriptId);
  if (!script) return undefined;
  const at = await offsetOf(location);
  const ranges = script.functions.map(({ ranges: [range] }) => range);
  const range = ranges.findLast(
    ({ startOffset, endOffset }) => startOffset <= at && at < endOffset,
  );
  const isAround = ({ startOffset, endOffset }) => startOffset <= at && at < endOffset;
  // A factory that has run twice may have made functions that are no members, with the same code.
  range.isShared = ranges.some((other) => other !== range && isAround(other) && other.count > 1);
  return range.endOffset - range.startOffset <= String(fn).length + 20 ? range : undefined;
}

// Members that share a label or their code, as a factory's do, can only be counted together.
const pools = new Map();
for (const { label, holder, key, references } of members) {
  const range = references && (await coverageOf(holder[key]));
  if (!range) continue;
  const joined = new Set([label, range, ...(pools.get(label) ?? []), ...(pools.get(range) ?? [])]);
  for (const part of joined) pools.set(part, joined);
}

const skipped = new Set(handle.skipped.map(({ label }) => label));
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const rows = [...new Set(pools.values())].map((pool) => {
  const labels = [...pool].filter((part) => typeof part === 'string');
  const ranges = [...pool].filter((part) => typeof part !== 'string');
  const ours = sum(labels.map((label) => counters.get(label) ?? 0));
  const v8 = sum(ranges.map(({ count }) => count));
  const agrees = ranges.some(({ isShared }) => isShared) ? ours <= v8 : ours === v8;
  return {
    labels: labels.slice(0, 3),
    ours,
    v8,
    agrees,
    isSkipped: labels.some((label) => skipped.has(label)),
  };
});
const differing = rows.filter(({ agrees, isSkipped }) => !agrees && !isSkipped);
const agreeing = rows.filter(({ ours, v8 }) => ours === v8 && ours > 0).length;
process.stdout.write(JSON.stringify({ differing, agreeing, skipped: skipped.size }));

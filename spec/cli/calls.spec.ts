import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { takeBoard } from '../../lib/cli/board-reader';
import { ThreadCalls } from '../../lib/cli/calls';
import { ChromeFile, ChromeTracks } from '../../lib/cli/chrome';
import { Summary } from '../../lib/cli/summary';
import { boardName } from '../../lib/journal/files';
import { BoardKeeper } from '../../lib/probes/board-keeper';
import { toJson } from '../../lib/values/json';

const siteOf = (label) => ({ label: `${label}`, method: '', file: '', line: 0 });

/** Each step starts a call under a running one, or ends one, and takes 1 ms. Gives all the calls. */
function play(steps, begin, end) {
  const all = [];
  const running = [];
  steps.forEach(([starts, pick], time) => {
    if (starts || running.length === 0) {
      const parent = running[pick % (running.length + 1)];
      const call = { id: all.length + 1, parent, start: time, end: steps.length };
      all.push(call);
      running.push(call);
      begin(call);
    } else {
      const [call] = running.splice(pick % running.length, 1);
      call.end = time;
      end(call);
    }
  });
  return all;
}

/** With `isLate`, the journal tells of a call only when it or one inside it ends, as under --errors. */
function chromeEvents(steps, isLate = false) {
  let text = '';
  const file = new ChromeFile((part) => (text += part), 0);
  file.open();
  const view = new ChromeTracks(file, { pid: 1, threadId: 0, title: 'app', tag: '' });
  const thread = new ThreadCalls(view, false);
  const [begun, ended] = [new Set(), new Set()];
  function begin(call) {
    if (!call || begun.has(call)) return;
    const { id, parent, start } = call;
    begin(parent);
    begun.add(call);
    thread.sites[id] = siteOf(id);
    thread.begin({ id, parentId: parent?.id ?? 0, siteId: id, startMs: start });
  }
  function end(call) {
    begin(call);
    ended.add(call);
    const { id, start, end } = call;
    thread.end({ id, startMs: start, durationMs: end - start, isShown: true });
  }
  const calls = play(steps, isLate ? () => {} : begin, end);
  for (const call of calls.toReversed()) if (!ended.has(call)) end(call);
  file.close();
  return { calls, events: JSON.parse(text).traceEvents.filter(({ ph }) => ph === 'X') };
}

/** The table's rows, from a board that was left behind when the last step had ended. */
function tableRows(steps) {
  const board = new Float64Array(4096);
  const batch = { board, changedPages: new Uint8Array(8), state: new Int32Array(8) };
  const clock = { netMs: 0 };
  const keeper = new BoardKeeper(batch, clock, true, expect.fail);
  const thread = new ThreadCalls({}, false);
  const calls = play(
    steps,
    (call) => {
      const site = { id: call.id, running: 0, totalsAt: keeper.addFunction(call.id) };
      thread.sites[call.id] = siteOf(call.id);
      clock.netMs = call.start;
      keeper.begin(Object.assign(call, { site, holds: 0 }), call.parent);
      keeper.allowWaiting(call);
      keeper.activate(undefined);
    },
    (call) => {
      clock.netMs = call.end;
      keeper.stop(call);
      keeper.count(call, false);
      keeper.remove(call);
    },
  );
  const journal = path.join(os.tmpdir(), `after-do-board-${process.pid}`);
  fs.writeFileSync(boardName(journal), board.fill(0, 0, 1));
  const left = takeBoard(journal, steps.length);
  const summary = new Summary();
  summary.add(left, thread.sites, thread.withCallsOf(left.calls));
  const lines = summary.table('totalMs').split('\n');
  return { calls, rows: lines.map((line) => line.split(/ +/)) };
}

const journals = fc.array(fc.tuple(fc.boolean(), fc.nat()), { maxLength: 60, size: 'max' });
const SEEDED = { seed: 4, numRuns: 500 };

describe("Chrome's trace events", () => {
  it('have each call once, directly under its parent or at the top of a track', () => {
    fc.assert(
      fc.property(journals, fc.boolean(), (steps, isLate) => {
        const { calls, events } = chromeEvents(steps, isLate);
        const eventOf = (call) => events.find(({ name }) => name === `${call.id}`);
        expect(events).to.have.length(calls.length);
        for (const call of calls) {
          expect(eventOf(call)).to.include({
            ts: call.start * 1000,
            dur: (call.end - call.start) * 1000,
          });
          const around = calls.filter(
            (other) =>
              eventOf(other).tid === eventOf(call).tid &&
              other.start < call.start &&
              other.end > call.start,
          );
          expect(around.every((other) => other.end >= call.end)).to.equal(true);
          expect(around.at(-1) ?? call.parent).to.equal(call.parent);
        }
      }),
      SEEDED,
    );
  });

  it('keep calls that nest on one track, however many they are', () => {
    const leaves = Array.from({ length: 12_000 }, () => [
      [true, 0],
      [false, 1],
    ]).flat();
    const { events } = chromeEvents([[true, 0], ...leaves]);
    expect([events.length, new Set(events.map(({ tid }) => tid)).size]).to.eql([12_001, 1]);
  });
});

describe("a call's own time", () => {
  it('is, in a thread that only waits, the time during which no call inside it is in progress', () => {
    fc.assert(
      fc.property(journals, (steps) => {
        const { calls, rows } = tableRows(steps);
        for (const call of calls) {
          const isOwn = (time) =>
            call.start <= time &&
            time < call.end &&
            !calls.some(
              (other) => other.parent === call && other.start <= time && time < other.end,
            );
          const own = steps.filter((_, time) => isOwn(time)).length;
          expect(rows.find(([label]) => label === `${call.id}`).map(Number)).to.eql([
            call.id,
            1,
            0,
            call.end - call.start,
            own,
          ]);
        }
      }),
      SEEDED,
    );
  });
});

describe('a value as JSON', () => {
  it('has a form for what JSON lacks', () => {
    const values = [
      undefined,
      -Infinity,
      Symbol('s'),
      /a/g,
      new Date(NaN),
      Buffer.alloc(2),
      { gone: undefined },
    ];
    expect(JSON.parse(toJson(values))).to.eql([
      null,
      '-Infinity',
      'Symbol(s)',
      '/a/g',
      null,
      '[Buffer]',
      {},
    ]);
  });

  it('stays bounded where parts are shared', () => {
    let value = [];
    for (let level = 0; level < 60; level++) value = [value, value];
    expect(toJson(value)).to.have.length.below(200_000);
  });
});

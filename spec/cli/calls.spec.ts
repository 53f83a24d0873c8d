import { expect } from 'chai';
import fc from 'fast-check';
import { Calls } from '../../lib/cli/calls';
import { ChromeFile, Lanes } from '../../lib/cli/chrome';
import { toJson } from '../../lib/cli/json';
import { Summary } from '../../lib/cli/summary';

/** Plays a journal in which each step starts a call under a running one, or ends one. A step takes 1 ms. */
function play(steps, view) {
  const calls = new Calls([view], -1);
  const all = [];
  const running = [];
  steps.forEach(([starts, pick], time) => {
    if (starts || running.length === 0) {
      const call = {
        id: all.length + 1,
        parent: running[pick % (running.length + 1)],
        start: time,
        end: steps.length,
      };
      all.push(call);
      running.push(call);
      calls.begin(['begin', call.id, call.parent?.id ?? null, time, `${call.id}`, '', []]);
    } else {
      const [call] = running.splice(pick % running.length, 1);
      call.end = time;
      calls.end(['end', call.id, call.start, time - call.start, false]);
    }
  });
  calls.close(steps.length);
  return all;
}

function chromeEvents(steps) {
  let text = '';
  const file = new ChromeFile((part) => (text += part), 0);
  file.open();
  const calls = play(steps, new Lanes(file, { pid: 1, threadId: 0, title: 'app', tag: '' }));
  file.close();
  return { calls, events: JSON.parse(text).traceEvents.filter(({ ph }) => ph === 'X') };
}

const journals = fc.array(fc.tuple(fc.boolean(), fc.nat()), { maxLength: 60, size: 'max' });
const SEEDED = { seed: 4, numRuns: 500 };

describe("Chrome's trace events", () => {
  it('have each call once, directly under its parent or at the top of a lane', () => {
    fc.assert(
      fc.property(journals, (steps) => {
        const { calls, events } = chromeEvents(steps);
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

  it('keep calls that nest on one lane, however many they are', () => {
    const leaves = Array.from({ length: 12_000 }, () => [
      [true, 0],
      [false, 1],
    ]).flat();
    const { events } = chromeEvents([[true, 0], ...leaves]);
    expect([events.length, new Set(events.map(({ tid }) => tid)).size]).to.eql([12_001, 1]);
  });
});

describe("a call's own time", () => {
  it('is the time during which no call inside it runs', () => {
    fc.assert(
      fc.property(journals, (steps) => {
        const summary = new Summary();
        const calls = play(steps, summary);
        const rows = summary
          .table()
          .split('\n')
          .map((line) => line.split(/ +/));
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

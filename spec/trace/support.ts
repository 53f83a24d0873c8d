import { inspect } from 'node:util';
import sinon from 'sinon';
import { trace } from '../../lib/trace';

/** What goes to stderr while `work` runs, without the durations unless it is in colour. */
export async function printed(work, isTTY = false, hasColors = undefined) {
  const write = sinon.stub(process.stderr, 'write').returns(true);
  const { isTTY: wasTTY, hasColors: had } = process.stderr;
  Object.assign(process.stderr, { isTTY, hasColors });
  try {
    await work();
  } finally {
    Object.assign(process.stderr, { isTTY: wasTTY, hasColors: had });
    write.restore();
  }
  return write.args.map(([line]) => line.replace(/( {2}\d+\.\d+ m?s)?\n$/, ''));
}

/** What each way of showing makes of one call: the tree, and `log`'s record as such, inspected and as JSON. */
export async function shown(method, args, options = {}) {
  function call(more) {
    const api = { method };
    using _ = trace(api, { ...options, ...more });
    try {
      api.method(...args);
    } catch {
      // The trace has seen it.
    }
  }
  let record;
  call({ log: (given) => (record = given) });
  const tree = (await printed(() => call({}))).join('\n');
  const unlimited = { depth: null, maxArrayLength: null, maxStringLength: null };
  const inspected = inspect(record, { ...unlimited, showHidden: true, getters: true });
  let json = '';
  try {
    json = JSON.stringify(record);
  } catch (error) {
    if (!/circular|BigInt/.test(error.message)) throw error;
  }
  return { record, tree, all: [tree, inspect(record, unlimited), inspected, json].join('\n') };
}

// `until: 'stream'` times an answer to its last part, and not to the moment when it starts.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Call, hook } from 'after-do';

class Assistant {
  async ask(question: string) {
    async function* words() {
      for (const word of ['It', 'is', 'noon.']) yield sleep(10, word);
    }
    return { question, [Symbol.asyncIterator]: words };
  }
}

const starts = new WeakMap<Call, number>();
hook(Assistant, 'ask', {
  until: 'stream',
  before: (call) => void starts.set(call, performance.now()),
  after: (call) =>
    console.log(`answered in ${(performance.now() - starts.get(call)!).toFixed(1)} ms`),
});

async function main() {
  for await (const word of await new Assistant().ask('What time is it?')) console.log(word);
}
void main();

// Output:
// It
// is
// noon.
// answered in 33.9 ms

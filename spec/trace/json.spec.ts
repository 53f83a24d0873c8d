import { expect } from 'chai';
import fc from 'fast-check';
import { toJson } from '../../lib/values/json';
import { Secrets, sharedHiddenTexts } from '../../lib/values/secrets';

describe('a value as JSON', () => {
  it('is the same on the short way for plain objects as through a view', () => {
    const key = fc.constantFrom(
      ...'a name value toJSON token x-y wasHidden __proto__ 1'.split(' '),
    );
    const values = [fc.constantFrom(undefined, 1, 'pin', 'pin=1', 'x'.repeat(300), () => {})];
    const value = fc.anything({ key, values, maxDepth: 4, withMap: true, withNullPrototype: true });
    const getter = Object.defineProperty({}, 'size', { get: expect.fail, enumerable: true });
    sharedHiddenTexts.add('wasHidden');
    // With a name added, every object is read through a view.
    const ways = [new Secrets(), new Secrets(undefined, ['unused'])];
    const property = fc.property(value, fc.nat(30), (one, entries) => {
      const [short, long] = ways.map((secrets) =>
        toJson({ getter, one }, { secrets, entries, characters: 500 }),
      );
      expect(short).to.equal(long);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
    sharedHiddenTexts.clear();
  });
});

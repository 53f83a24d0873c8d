import { AfterDo, CallbackError } from 'after-do';

class Dog {
  bark() {
    return 'Woof!';
  }
}

function faulty() {
  throw new RangeError('the log is full');
}

const Hooked = AfterDo.extend(Dog);
Hooked.after('bark', faulty);
try {
  new Dog().bark();
} catch (error) {
  if (error instanceof CallbackError) console.log(error.message);
}

// With a function for `errors`, a faulty callback can't break the call.
Hooked.removeAllCallbacks();
Hooked.after('bark', faulty, { errors: (error) => console.log(`ignored: ${error.cause}`) });
console.log(new Dog().bark());

// Output:
// The after callback of Dog#bark, registered at samples/callback-error.ts:14, failed with RangeError: the log is full
// ignored: RangeError: the log is full
// Woof!

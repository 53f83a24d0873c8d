// A mixin behaves as a parent does: hook it once, and all who use it have the callback.
import { AfterDo } from 'after-do';

const swimming = {
  swim() {},
};

class Duck {}
class Otter {}
for (const Class of [Duck, Otter]) Object.setPrototypeOf(Class.prototype, swimming);

AfterDo.of(swimming).after('swim', (swimmer) => console.log(`${swimmer.constructor.name} swam`));

for (const animal of [new Duck(), new Otter()]) (animal as typeof swimming).swim();

// So does the class that a factory returns.
const flying = (Base: typeof Duck) =>
  class extends Base {
    fly() {}
  };
const Flying = flying(Duck);
class Mallard extends Flying {}

AfterDo.of(Flying).after('fly', (flyer) => console.log(`${flyer.constructor.name} flew`));

new Mallard().fly();

// Output:
// Duck swam
// Otter swam
// Mallard flew

import { AfterDo } from 'after-do';

class Dog {
  constructor(readonly name: string) {}

  static adopt(name: string) {
    return new Dog(name);
  }

  bark() {
    console.log(`${this.name} barks`);
  }
}

AfterDo.singleton(Dog).after('adopt', (name) => console.log(`${name} has a home`));
const [rex, fido] = [Dog.adopt('Rex'), Dog.adopt('Fido')];

// Only this one instance is hooked.
AfterDo.extend(rex).after('bark', () => console.log('quiet, Rex!'));
rex.bark();
fido.bark();

// Output:
// Rex has a home
// Fido has a home
// Rex barks
// quiet, Rex!
// Fido barks

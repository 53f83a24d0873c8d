import { AfterDo } from 'after-do';

class Dog {
  bark() {
    console.log('Woof!');
  }
}

AfterDo.extend(Dog).after('bark', () => console.log('I just heard a dog bark!'));

new Dog().bark();

// Output:
// Woof!
// I just heard a dog bark!

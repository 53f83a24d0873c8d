// A parent's callbacks run when the parent's method runs. A subclass's stay with the subclass.
import { AfterDo } from 'after-do';

class Animal {
  speak() {
    console.log('...');
  }
}

const Hooked = AfterDo.extend(Animal);
class Dog extends Hooked {}
class Fish extends Hooked {
  override speak() {
    console.log('blub');
  }
}

Hooked.after('speak', () => console.log('an animal spoke'));
Dog.after('speak', () => console.log('it was a dog'));

new Dog().speak();
new Animal().speak();
new Fish().speak();

// Output:
// ...
// an animal spoke
// it was a dog
// ...
// an animal spoke
// blub

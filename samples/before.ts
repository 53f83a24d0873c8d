import { AfterDo } from 'after-do';

class Kettle {
  boil() {
    console.log('boiling');
  }
}

const Hooked = AfterDo.extend(Kettle);
Hooked.before('boil', () => console.log('filling with water'));
Hooked.before('boil', () => console.log('descaling, this once'), { once: true });

new Kettle().boil();
new Kettle().boil();

// Output:
// filling with water
// descaling, this once
// boiling
// filling with water
// boiling

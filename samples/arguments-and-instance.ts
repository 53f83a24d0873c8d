// A callback gets the arguments as passed, and then the instance.
import { AfterDo } from 'after-do';

class Dog {
  metresWalked = 0;
  constructor(readonly name: string) {}

  walk(metres: number, place: string) {
    this.metresWalked += metres;
    return place;
  }
}

AfterDo.extend(Dog).after('walk', (metres, place, dog) => {
  console.log(`${dog.name} walked ${metres} m to the ${place}, ${dog.metresWalked} m in all`);
});

const rex = new Dog('Rex');
rex.walk(300, 'park');
rex.walk(200, 'river');

// Output:
// Rex walked 300 m to the park, 300 m in all
// Rex walked 200 m to the river, 500 m in all

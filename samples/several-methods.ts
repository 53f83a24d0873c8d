// Methods are selected by names, arrays and patterns.
import { AfterDo } from 'after-do';

class Notes {
  add() {}
  remove() {}
  findOne() {}
  findAll() {}
}

const Hooked = AfterDo.extend(Notes);
Hooked.after('add', 'remove', () => console.log('changed'));
Hooked.after(/^find/, () => console.log('searched'));

const notes = new Notes();
notes.add();
notes.findAll();
notes.remove();

// Output:
// changed
// searched
// changed

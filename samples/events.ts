import { Attachable } from 'after-do/events';

interface DoorEvents {
  knock: [visitor: string];
  alarm: [];
}

class Named {
  constructor(readonly name: string) {}
}

class Door extends Attachable.extend<typeof Named, DoorEvents>(Named) {}

const [front, back] = [new Door('front'), new Door('back')];

Door.on('knock', function (visitor) {
  console.log(`${visitor} is at the ${this.name} door`);
});
front.untilTrueOn('knock', (visitor) => {
  console.log('is it the parcel?');
  return visitor === 'the courier';
});

front.trigger('knock', 'a neighbour');
front.trigger('knock', 'the courier');
front.trigger('knock', 'a friend');

// The class's trigger reaches every live instance.
for (const door of [front, back]) door.onceOn('alarm', () => console.log(`${door.name} locked`));
Door.trigger('alarm');
Door.trigger('alarm');

// Output:
// a neighbour is at the front door
// is it the parcel?
// the courier is at the front door
// is it the parcel?
// a friend is at the front door
// front locked
// back locked

// A hook may call another hooked method, with arguments of its own choosing.
import { hook, listCallbacks } from 'after-do';

class Door {
  open() {
    console.log('opened');
  }

  signal(colour: string, times: number) {
    console.log(`${colour} light, ${times} times`);
  }

  count(colour: string) {
    console.log(`counted a ${colour} signal`);
  }
}

hook(Door, 'open', { after: (call) => call.target.signal('green', 2) });
hook(Door, 'signal', { after: 'count' });

new Door().open();
for (const { method, phase, name } of listCallbacks(Door)) console.log(phase, method, name);

// Output:
// opened
// green light, 2 times
// counted a green signal
// after open after
// after signal count

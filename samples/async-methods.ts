// `after` waits for the method's promise, and an async method waits for its callbacks.
import { setTimeout as sleep } from 'node:timers/promises';
import { AfterDo } from 'after-do';

class Mailer {
  async send(to: string) {
    await sleep(5);
    console.log(`sent to ${to}`);
  }
}

const Hooked = AfterDo.extend(Mailer);
Hooked.before('send', () => sleep(5).then(() => console.log('connected')));
Hooked.after('send', (to) => console.log(`noted that ${to} has mail`));

void new Mailer().send('support').then(() => console.log('done'));

// Output:
// connected
// sent to support
// noted that support has mail
// done

// `extend` never shadows a member. `AfterDo.of` offers the same methods and adds none.
import { AfterDo } from 'after-do';

class Reminder {
  static after(minutes: number) {
    console.log(`in ${minutes} minutes`);
    return new Reminder();
  }

  ring() {
    console.log('ring');
  }
}

try {
  AfterDo.extend(Reminder);
} catch (error) {
  console.log(String(error));
}

AfterDo.of(Reminder).after('ring', () => console.log('snoozed'));
Reminder.after(5).ring();

// Output:
// TypeError: Reminder already has a member 'after', which would be overwritten. Use AfterDo.of(target), which adds nothing to it.
// in 5 minutes
// ring
// snoozed

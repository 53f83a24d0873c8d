// What the traced threads have told the command, beside their calls.
import type { Message, Sighting } from '../journal/records';
import { type Verdict, VERDICT } from '../trace/choice';

export class Findings {
  /** The patterns that have matched a file. */
  readonly matched = new Set<string>();
  readonly sightings = new Set<Sighting>();
  /** What the threads have said that they leave out or get wrong. */
  readonly notes = new Set<string>();
  /** Why some journal has stopped. */
  readonly failures = new Set<string>();
  /** The processes that had the trace, and have not come to an orderly end. */
  readonly unended = new Set<number>();
  /** The highest verdict of any call, which tells which criterion left the trace empty. */
  verdict: Verdict = VERDICT.hasNotFailed;

  take(message: Message): void {
    if ('matched' in message) this.matched.add(message.matched);
    else if ('sighting' in message) this.sightings.add(message.sighting);
    else if ('note' in message) this.notes.add(message.note);
    else if ('verdict' in message && message.verdict > this.verdict) this.verdict = message.verdict;
  }
}

// What a thread tells the command for its closing notes. Each thing is told once.
import type { Message, Records, Sighting } from '../journal/records';
import { type Verdict, VERDICT } from '../trace/choice';

export class Notes {
  private readonly told = new Set<string>();
  private bestVerdict: Verdict = VERDICT.hasNotFailed;

  /** `commit` has the journal written. */
  constructor(
    private readonly records: Records,
    private readonly commit: () => void,
  ) {}

  /** A sentence for the command to say once the program has ended. */
  readonly say = (note: string): void => this.tellOnce(`note ${note}`, { note });

  /** Node has loaded a file that this pattern matches. */
  matched(matched: string): void {
    this.tellOnce(`matched ${matched}`, { matched });
  }

  saw(sighting: Sighting): void {
    this.tellOnce(sighting, { sighting });
  }

  judged(verdict: Verdict): void {
    if (verdict > this.bestVerdict) this.records.message({ verdict: (this.bestVerdict = verdict) });
  }

  private tellOnce(key: string, message: Message): void {
    if (this.told.has(key)) return;
    this.records.message(message);
    this.told.add(key);
    this.commit();
  }
}

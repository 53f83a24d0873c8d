// The file or stream that the command writes its output to.
import { textWriter } from '../journal/descriptors';

const MOST_WAITING = 1 << 16;

/** Where the command writes. If that breaks, the program goes on. */
export class Destination {
  /** Why it stopped, if it has. */
  failure: NodeJS.ErrnoException | undefined = undefined;
  private waiting = '';
  private readonly writeNow: (text: string) => void;

  constructor(descriptor: number) {
    this.writeNow = textWriter(descriptor);
  }

  readonly write = (text: string): void => {
    if ((this.waiting += text).length > MOST_WAITING) this.flush();
  };

  flush(): void {
    try {
      if (!this.failure && this.waiting) this.writeNow(this.waiting);
    } catch (error) {
      this.failure = error as NodeJS.ErrnoException;
    }
    this.waiting = '';
  }
}

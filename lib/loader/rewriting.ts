// Takes a file's text through the rewriters that want it, on whichever thread Node loads it.
import { type LazyRewriter, lazyRewriter } from './bundle';
import { cached } from './cache';
import { assertRoomFor, TooLarge } from './heap';
import { Selection } from './selection';
import type { Plan, Refusal, Source } from './types';
import { isVitesFile, withEvaluationsTold } from './vite';

const WAY_OUT = "leave it out with a '!' pattern";

function reasonFor(error: unknown): string {
  if ((error as Refusal | undefined)?.isRefusal) return (error as Refusal).message;
  if (error instanceof TooLarge)
    return `${error.message}. Raise --max-old-space-size, or ${WAY_OUT}`;
  const { name, message } = Object(error) as Partial<Error>;
  const problem = /\S.*/.exec(message ?? '')?.[0] ?? name ?? String(error);
  if (/stack space|call stack/.test(problem)) {
    return `its code nests too deeply to be parsed. Raise --stack-size, or ${WAY_OUT}`;
  }
  return `it can't be parsed (${problem}). Compile it to JavaScript as it loads, or ${WAY_OUT}`;
}

interface Job {
  readonly index: number;
  readonly plan: Plan;
  readonly selection: Selection;
  readonly rewriter: LazyRewriter;
}

export interface Reports {
  /** The file's text has reached the loader, whether or not it could be rewritten. */
  delivered(file: string): void;
  /** `plan` counts the plans in the order in which they were added. */
  failed(plan: number, file: string, reason: string): void;
}

export class Rewriting {
  /** Newest first. The command adds its plan before any preload does, so its rewriter runs last. */
  private readonly jobs: Job[] = [];

  /** `run` wraps each plan's rewrite of a file, so that the plan's client can time it. */
  constructor(
    private readonly reports: Reports,
    private readonly run = (_plan: number, work: () => Source): Source => work(),
  ) {}

  add(plan: Plan, selection = new Selection(plan.patterns)): LazyRewriter {
    const rewriter = lazyRewriter(plan.rewriter);
    this.jobs.unshift({ index: this.jobs.length, plan, selection, rewriter });
    return rewriter;
  }

  wants(file: string): boolean {
    return isVitesFile(file) || this.jobs.some(({ selection }) => selection.has(file));
  }

  /** Gives `given` itself if nobody wants it, or nobody can rewrite it. */
  rewritten(given: Source): Source {
    const jobs = this.jobsFor(given.file);
    if (jobs.length > 0) this.reports.delivered(given.file);
    const first = isVitesFile(given.file) ? withEvaluationsTold(given) : given;
    return jobs.reduce(
      (source, job) => this.run(job.index, () => this.attempt(job, source)),
      first,
    );
  }

  /** Reports a file to each plan that wants it. */
  miss(file: string, reason: string): void {
    this.reports.delivered(file);
    for (const { index } of this.jobsFor(file)) this.reports.failed(index, file, reason);
  }

  private jobsFor(file: string): Job[] {
    return this.jobs.filter(({ selection }) => selection.has(file));
  }

  private attempt({ index, plan, rewriter }: Job, source: Source): Source {
    try {
      return cached(plan, source, () => {
        assertRoomFor(source.text);
        return rewriter().rewrite(source, plan.options);
      });
    } catch (error) {
      this.reports.failed(index, source.file, reasonFor(error));
      return source;
    }
  }
}
